"""Fitting the nodes of a 3D table to scattered colours, by least squares in CIEDE2000."""

from collections.abc import Callable
from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import cg

from screenmatch.method.arrays import Floats

__all__ = ["Sparse", "local_metric", "roughness", "solve", "trilinear"]

Sparse = sparse.csr_array

_PROBE = 1e-3  # the change of code over which a colour difference is taken to be linear
_TOLERANCE = 1e-9
_MAX_ITERATIONS = 5000


def trilinear(points: Floats, size: int) -> Sparse:
    """Return the matrix that takes a table's nodes, flattened, to its values at n × 3 `points`."""
    position = np.clip(points, 0, 1) * (size - 1)
    cell = np.minimum(position.astype(np.intp), size - 2)
    fraction = (position - cell)[:, None]
    corners = np.array(list(product((0, 1), repeat=3)))
    weights = np.where(corners, fraction, 1 - fraction).prod(axis=-1)
    nodes = (cell[:, None] + corners) @ [size * size, size, 1]
    starts = np.arange(0, weights.size + 1, len(corners))
    matrix = Sparse((weights.ravel(), nodes.ravel(), starts), shape=(len(points), size**3))
    matrix.eliminate_zeros()
    return matrix


def local_metric(colours: Floats, difference: Callable[[Floats, Floats], Floats]) -> Floats:
    """Return for n × 3 colours the 3 × 3 forms M with ΔE00² ≈ dᵀ M d, for a small change d."""
    centre = np.clip(colours, _PROBE, 1 - _PROBE)

    def squared(direction: Floats) -> Floats:
        step = direction * _PROBE / 2
        return (difference(centre - step, centre + step) / _PROBE) ** 2

    axes = np.eye(3)
    metric = np.empty((len(colours), 3, 3))
    for i in range(3):
        metric[:, i, i] = squared(axes[i])
    for i, j in combinations(range(3), 2):
        mixed = (squared(axes[i] + axes[j]) - metric[:, i, i] - metric[:, j, j]) / 2
        metric[:, i, j] = metric[:, j, i] = mixed
    # Next to grey, CIEDE2000 is no quadratic form, and the differences can give a negative one.
    scales, vectors = np.linalg.eigh(metric)
    scales = np.maximum(scales, 0.01 * scales[:, -1:])
    return np.asarray((vectors * scales[:, None]) @ vectors.swapaxes(1, 2))


def roughness(size: int, order: int) -> Sparse:
    """Return the form that gives the mean square of a table's derivatives of that order."""
    step = Sparse(np.diff(np.eye(size), order, axis=0) * (size - 1) ** order)
    along, across = step.T @ step, sparse.eye_array(size)
    terms = (
        sparse.kron(sparse.kron(a, b), c)
        for a, b, c in ((along, across, across), (across, along, across), (across, across, along))
    )
    return Sparse(sum(terms, Sparse((size**3, size**3))) / size**3)


def solve(
    basis: Sparse, metric: Floats, wanted: Floats, penalty: Sparse, free: NDArray[np.bool_]
) -> Floats:
    """Return the N × N × N × 3 nodes u that minimise the error of `basis` u against `wanted`.

    The error is the sum of dᵀ M d over the points, plus uᵀ `penalty` u for each channel. Nodes that
    are not `free` stay 0, and each node on the grey axis has one value for all three channels.
    """
    size = len(free)
    unknown = np.arange(3 * size**3).reshape(3, size, size, size)
    grey = np.arange(size)
    unknown[:, grey, grey, grey] = unknown[0, grey, grey, grey]
    rows = np.flatnonzero(np.moveaxis(free, -1, 0))
    _, columns = np.unique(unknown.ravel()[rows], return_inverse=True)
    result = np.zeros(unknown.size)
    if rows.size:
        tie = Sparse((np.ones(rows.size), (rows, columns)), shape=(result.size, columns.max() + 1))
        across = Sparse(basis.T)
        blocks: list[list[Sparse]] = [[penalty] * 3 for _ in range(3)]
        for i in range(3):
            blocks[i][i] = penalty + across @ (sparse.diags_array(metric[:, i, i]) @ basis)
        for i, j in combinations(range(3), 2):
            blocks[i][j] = blocks[j][i] = across @ (sparse.diags_array(metric[:, i, j]) @ basis)
        normal = Sparse(tie.T @ sparse.block_array(blocks, format="csr") @ tie)
        pull = tie.T @ (across @ np.einsum("nij,nj->ni", metric, wanted)).T.ravel()
        jacobi = sparse.diags_array(1 / normal.diagonal())
        solution, _ = cg(normal, pull, rtol=_TOLERANCE, maxiter=_MAX_ITERATIONS, M=jacobi)
        result[rows] = solution[columns]
    return np.moveaxis(result.reshape(unknown.shape), 0, -1)
