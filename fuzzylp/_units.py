"""The natural units of a problem's variables, rows and money.

Tolerances are stated in these units, so that answers do not depend on those the user chose.
They bring the logarithms of all data closest to zero in the least-squares sense (Curtis and
Reid's scaling, with c as one more row and b as one more column). Rescaling the data rescales
the units by the same factors.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import solve
from scipy.sparse.linalg import cg

from ._checks import Array
from .fuzzy import Fuzzy

#: Bounds and penalties are often arbitrary large numbers, so they only settle what else is open.
HINT = 1e-3
RIDGE = 1e-7
DENSE_NODES = 250


class Units(NamedTuple):
    """Powers of two, so that dividing by them rounds nothing."""

    columns: Array
    rows: Array
    money: float


def natural_units(c: Fuzzy, A: Fuzzy, b: Fuzzy, d: Fuzzy, lower: Array, upper: Array) -> Units:
    m, n = A.shape
    i, j, corners = A._entries()
    cost, entries, limit, penalty = (
        np.abs(part).max(axis=0) for part in (c._data, corners, b._data, d._data)
    )
    reach = np.abs([lower, upper])
    bound = np.where(np.isfinite(reach), reach, 0).max(axis=0)
    # Each number ties two nodes: log2 unit[head] - log2 unit[tail] should be its log2.
    columns, rows, money, one = np.arange(n), n + np.arange(m), n + m, n + m + 1
    ties = [
        (n + i, j, np.where(penalty[i] > 0, entries, 0), 1.0),
        (money, columns, cost, 1.0),
        (rows, one, limit, 1.0),
        (columns, one, bound, HINT),
        (money, rows, penalty, HINT),
    ]
    head, tail, size, weight = map(
        np.concatenate, zip(*(np.broadcast_arrays(*tie) for tie in ties), strict=True)
    )
    usable = (size > 0) & np.isfinite(size)
    logs = _fit(head[usable], tail[usable], np.log2(size[usable]), weight[usable], one + 1)
    logs -= logs[one]
    # Absolute tolerances swallow small numbers, not large ones: lift the small limits and costs.
    logs[:one] += _low_end(limit, logs[rows])
    logs[money] += _low_end(cost, logs[money] - logs[columns])
    units = np.exp2(np.clip(np.round(logs), -300, 300))
    return Units(units[columns], units[rows], float(units[money]))


def _low_end(sizes: Array, unit_logs: Array) -> float:
    logs = np.sort(np.log2(sizes[sizes > 0]) - unit_logs[sizes > 0])
    return float(logs[logs.size // 4]) if logs.size else 0.0


def _fit(head: Array, tail: Array, target: Array, weight: Array, nodes: int) -> Array:
    """Weighted least squares for the differences along a graph's edges."""
    h, t = head.astype(np.intp), tail.astype(np.intp)
    degree = np.bincount(h, weight, nodes) + np.bincount(t, weight, nodes) + RIDGE
    pull = np.bincount(h, weight * target, nodes) - np.bincount(t, weight * target, nodes)
    if nodes <= DENSE_NODES:
        edges = np.bincount(h * nodes + t, weight, nodes * nodes).reshape(nodes, nodes)
        return np.asarray(solve(np.diag(degree) - edges - edges.T, pull, check_finite=False))
    root = np.sqrt(degree)
    edges = sparse.csr_array((weight / (root[h] * root[t]), (h, t)), shape=(nodes, nodes))
    laplacian = sparse.eye_array(nodes, format="csr") - edges - edges.T
    return np.asarray(cg(laplacian, pull / root, rtol=1e-5, maxiter=300)[0] / root)
