"""PageRank for a peer that can multiply a vector by its adjacency matrix."""

from collections.abc import Callable

import numpy as np

from .case import ALPHA, ROUNDS


def power_iteration(multiply: Callable[[np.ndarray], np.ndarray], n: int) -> np.ndarray:
    degrees = multiply(np.ones(n))
    alone = degrees == 0
    shares = np.divide(ALPHA, degrees, out=np.zeros(n), where=~alone)
    scores = np.full(n, 1 / n)
    for _ in range(ROUNDS):
        scores = multiply(scores * shares) + (ALPHA * scores[alone].sum() + 1 - ALPHA) / n
    return scores
