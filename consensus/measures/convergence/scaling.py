"""Classical scaling (Gower 1966): trees as points in a plane, about as far apart as their distances say."""

import numpy as np

from consensus.trees.arrays import Array

AXES = 2
NOISE = 1e-9  # of the whole variance


def scaled(distances: Array) -> tuple[Array, Array]:
    """A point for each row, and each axis's share of the variance.

    The first rows are the square matrix that makes the map. Any further ones are trees that are placed on it
    without moving it. The variance is the sum of the positive eigenvalues, as the distances are not Euclidean.

    >>> points, shares = scaled(np.array([[0, 4], [4, 0], [1, 3]]))
    >>> points[:, 0].round(9).tolist(), shares.tolist()
    ([-2.0, 2.0, -1.0], [1.0, 0.0])
    """
    mapped = distances.shape[1]
    products = np.square(distances, dtype=float) / -2
    products -= products[:mapped].mean(0)
    products -= products.mean(1, keepdims=True)
    values, vectors = np.linalg.eigh(products[:mapped])
    whole = values[values > 0].sum()
    points, shares = np.zeros((len(distances), AXES)), np.zeros(AXES)
    for axis, (value, vector) in enumerate(zip(values[::-1][:AXES], vectors.T[::-1], strict=False)):
        if value > NOISE * whole:
            sign = -np.sign(vector[np.abs(vector) > np.sqrt(NOISE)][0])  # the first tree lies left, or low
            points[:, axis], shares[axis] = products @ vector * sign / np.sqrt(value), value / whole
    return points, shares
