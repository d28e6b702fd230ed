"""What the three pairings' counts f say of a branch, under the multispecies coalescent."""

from collections.abc import Sequence
from itertools import count
from math import exp, inf, lgamma, log, log1p, pi

MOST_GENES = 1e13  # for the posterior: a float cannot tell f + 1 from f much beyond it


def figures(f: Sequence[float]) -> dict[str, float]:
    """The columns of a branch. The tree's own pairing comes first, and the sum is above 0.

    >>> {name: round(value, 4) for name, value in figures([6, 3, 1]).items()}  # doctest: +NORMALIZE_WHITESPACE
    {'quartet_genes': 10, 'q1': 0.6, 'q2': 0.3, 'q3': 0.1,
     'local_posterior': 0.8629, 'coalescent_length': 0.383, 'polytomy_p': 0.1496}
    """
    m = sum(f)
    shrink = min(1, MOST_GENES / m)
    logs = [_log_likelihood(own * shrink, (m - own) * shrink) for own in f]
    likelihoods = [exp(value - max(logs)) for value in logs]
    return {
        "quartet_genes": m,
        **{f"q{i}": own / m for i, own in enumerate(f, 1)},
        "local_posterior": likelihoods[0] / sum(likelihoods),
        "coalescent_length": max(0.0, -log(1.5 * (f[1] + f[2] + 1) / (m + 1))),
        "polytomy_p": exp(-sum((own - m / 3) ** 2 for own in f) / (m / 3) / 2),
    }


def _log_likelihood(f: float, rest: float) -> float:
    """The logarithm of the integral of (3t)^f (1.5 (1 - t))^rest over [1/3, 1].

    That is Sayyari and Mirarab's h(f) over (2/3)^m, which all three pairings share. The integrand is 1 at t = 1/3, so
    the tail on either side is a continued fraction alone; the one without the peak converges.
    """
    a, b = f + 1, max(rest, 0.0) + 1
    if 3 * (a + 1) <= a + b + 2:
        return log(_tail(b, a, 2 / 3))
    # Over [0, 1]. Stirling's form keeps the large terms from cancelling.
    whole = a * log1p((2 * a - b) / (a + b)) + b * log1p((b - 2 * a) / (2 * (a + b))) + log(2 / 9)
    whole += log(2 * pi * (a + b) / (a * b)) / 2 + _stirling_rest(a) + _stirling_rest(b) - _stirling_rest(a + b)
    return whole + log1p(-_tail(a, b, 1 / 3) * exp(-whole))


def _stirling_rest(x: float) -> float:
    if x < 100:
        return lgamma(x) - (x - 0.5) * log(x) + x - log(2 * pi) / 2
    return (1 / 12 - (1 / 360 - 1 / 1260 / x**2) / x**2) / x


def _tail(a: float, b: float, x: float) -> float:
    """The incomplete beta function over its integrand at x, by Lentz's method for the continued fraction."""
    value, upper, lower = 1.0, inf, 1.0
    for step in count(1):
        i = step // 2
        term = x * (-(a + i) * (a + b + i) if step % 2 else i * (b - i)) / ((a + step - 1) * (a + step))
        upper, lower = 1 + term / upper, 1 / (1 + term * lower)
        value *= upper * lower
        if step % 2 and abs(upper * lower - 1) < 1e-14:
            break
    return x * (1 - x) / a * value
