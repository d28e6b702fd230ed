"""The paper's two algorithms, and greedy."""
