"""Regression coefficients that are pulled towards a prior, the more the less that the data say."""

import numpy as np

import greychain as gc

TINY = 1e-9  # noise below this is rounding, on the scale of a logarithm
WILD = 3.0  # a residual of this many standard deviations gets half the weight


def shrunk(target: gc.Array, columns: gc.Array, prior: gc.Array | float, doubt: gc.Array | float) -> gc.Array:
    """The posterior mean of b in target = constant + b . columns + noise, shape (series, columns).

    `target` is (series, time) and `columns` is (series, columns, time). A point with a NaN is left out. Each b has a
    normal prior with the mean `prior` and the standard deviation `doubt`. The noise is measured on a first fit that
    hardly feels the prior, so an exact relation is found exactly; that fit's wild points then weigh less.
    """
    known = np.isfinite(target) & np.isfinite(columns).all(axis=1)
    columns = np.where(known[:, None], columns, 0.0)
    prior, doubt = (np.broadcast_to(part, columns.shape[:2]) for part in (prior, doubt))
    target = np.where(known, target, 0.0) - np.einsum("ij,ijk->ik", prior, columns)
    columns = columns * doubt[..., None]
    freedom = known.sum(axis=1, keepdims=True) - 1 - columns.any(axis=2).sum(axis=1, keepdims=True)

    _, residuals = _ridge(target, columns, known.astype(float), None)
    variance = np.square(residuals).sum(axis=1, keepdims=True) / np.maximum(freedom, 1) + TINY**2
    weights = known / (1 + np.square(np.square(residuals) / (WILD**2 * variance)))
    shift, _ = _ridge(target, columns, weights, variance)
    coefficients: gc.Array = prior + np.where(freedom > 1, shift * doubt, 0.0)
    return coefficients


def _ridge(
    target: gc.Array, columns: gc.Array, weights: gc.Array, penalty: gc.Array | None
) -> tuple[gc.Array, gc.Array]:
    """The coefficients and the weighted residuals. There is always penalty enough to settle collinear columns."""
    share, root = weights / np.maximum(weights.sum(axis=1, keepdims=True), TINY), np.sqrt(weights)
    target = (target - (target * share).sum(axis=1, keepdims=True)) * root
    columns = (columns - np.einsum("ijk,ik->ij", columns, share)[..., None]) * root[:, None]
    gram = np.einsum("ijt,ikt->ijk", columns, columns)
    least = 1e-10 * np.einsum("ijj->i", gram)[:, None] + TINY**2
    gram += (least if penalty is None else least + penalty)[..., None] * np.eye(gram.shape[1])
    found = np.linalg.solve(gram, np.einsum("ijt,it->ij", columns, target)[..., None])[..., 0]
    return found, target - np.einsum("ij,ijk->ik", found, columns)
