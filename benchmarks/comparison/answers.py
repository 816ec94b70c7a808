"""Decides whether two tools gave the same answer."""

import numpy as np

from .case import BFS, COMPONENTS, THRESHOLD

_SAME_ROUNDS = 1e-9  # in L1, of scores that add up to 1
_BOTH_CONVERGED = 1e-5


def agree(task: str, ours: np.ndarray, theirs: np.ndarray, converged: np.ndarray | None = None) -> bool:
    """Compare two answers. Pass our `converged` scores if the other tool's PageRank follows its own course.

    Its scores must then be about as near to the converged ones as ours are, or nearer.
    """
    if ours.shape != theirs.shape:
        return False
    if task == COMPONENTS:
        return np.array_equal(_first_members(ours), _first_members(theirs))
    if task in (BFS, THRESHOLD):
        return np.array_equal(ours, theirs)
    if converged is None:
        return _distance(ours, theirs) < _SAME_ROUNDS
    return _distance(theirs, converged) < 3 * _distance(ours, converged) + _BOTH_CONVERGED


def _distance(a: np.ndarray, b: np.ndarray) -> float:
    return float(np.abs(a - b).sum())


def _first_members(labels: np.ndarray) -> np.ndarray:
    _, first, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return first[inverse]
