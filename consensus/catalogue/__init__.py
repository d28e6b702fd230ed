"""What can be asked for: options, methods, measures, and the files that they yield.

The workflow reads all this before any job runs, so nothing here imports NumPy.
"""
