"""A seeded family of production plans, used by the benchmarks."""

from typing import Any

import numpy as np
import scipy.sparse

from .._checks import count
from ..fuzzy import Fuzzy, trapezoidal
from ..problem import Problem


def resources(rows: int, columns: int, *, sparse: bool = False, seed: int = 0) -> Problem:
    """Products that compete for resources, with every number uncertain by ±10%.

    Each product uses every resource or, if ``sparse``, four of them. It earns about what its
    resources are worth, and overusing a resource costs three times that worth.
    """
    m, n = count(rows, "rows", 1), count(columns, "columns", 1)
    rng = np.random.default_rng(seed)
    if sparse:
        each = min(4, m)
        used = np.concatenate([rng.choice(m, each, replace=False) for _ in range(n)])
        entries = rng.uniform(0.5, 5, used.size), (used, np.repeat(np.arange(n), each))
        A = scipy.sparse.csr_array(entries, shape=(m, n))
    else:
        A = rng.uniform(0.5, 5, (m, n))
    worth = rng.uniform(0.5, 2, m)
    c = A.T @ worth * rng.uniform(0.7, 1.1, n)
    b = A @ rng.uniform(0, 2, n) + 1
    return Problem(*map(_blurred, (c, A, b, 3 * worth)))


def _blurred(values: Any) -> Fuzzy:
    return trapezoidal(*(values * factor for factor in (0.9, 29 / 30, 31 / 30, 1.1)))
