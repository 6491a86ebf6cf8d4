"""Newton's subproblem: maximise g·d - ½|G d|² - ½ Σ damping·d² over low <= d <= high."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from .._checks import Array, Mask

#: Up to this many variables the Hessian is formed and factorised; beyond, it is only applied.
DIRECT = 500
PASSES = 4
CG_STEPS = 400
#: A rough solve is enough, since the next Newton step corrects it.
ACCURACY = 0.06


def solve_box(G: Any, damping: Array, g: Array, low: Array, high: Array) -> tuple[Array, float]:
    """A good step, by guessing which variables end on a bound, and how unfinished it is.

    That is the share of the gradient which is left: 0 if the guess held.
    """
    direct = g.size <= DIRECT or not sparse.issparse(G)
    apply, diagonal, solve = (_direct if direct else _iterative)(G, damping)

    def gain(d: Array) -> float:
        return float(d @ (g - apply(d) / 2))

    # The scaled gradient step always gains, so there is something to fall back on.
    d = np.clip(g / diagonal, low, high)
    best = d = d * min(1, float(g @ d) / max(float(d @ apply(d)), 1e-300))
    most = gain(best)
    at_low, at_high = (d <= low) & (g < 0), (d >= high) & (g > 0)
    for _ in range(PASSES):
        free = ~(at_low | at_high)
        d = np.where(at_low, low, np.where(at_high, high, d))
        if free.any():
            d[free] += solve(free, (g - apply(d))[free])
        inside = np.clip(d, low, high)
        if (value := gain(inside)) >= most:
            best, most = inside, value
        pull = g - apply(d)
        next_low, next_high = (d < low) | (at_low & (pull < 0)), (d > high) | (at_high & (pull > 0))
        if np.array_equal(next_low, at_low) and np.array_equal(next_high, at_high):
            return inside, 0.0
        at_low, at_high = next_low, next_high
    # The guesses can cycle. Then climb from the best of them, giving variables up to their bounds.
    for _ in range(3):
        free = (best > low) & (best < high)
        if not free.any():
            break
        move = np.zeros_like(best)
        move[free] = solve(free, (g - apply(best))[free])
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            first = (np.where(move > 0, high - best, low - best) / move)[move != 0].min(initial=1)
        lengths = (1, 0.3, 0.1, 0.03, 0.01, min(1, first * (1 + 1e-12)))
        best = max((np.clip(best + length * move, low, high) for length in lengths), key=gain)
        if first >= 1:
            break
    pull = g - apply(best)
    pull[((best <= low) & (pull < 0)) | ((best >= high) & (pull > 0))] = 0
    return best, float(np.sqrt((pull**2 / diagonal).sum() / (g**2 / diagonal).sum()))


Solver = tuple[Callable[[Array], Array], Array, Callable[[Mask, Array], Array]]


def _direct(G: Any, damping: Array) -> Solver:
    hessian = (G.T @ G).toarray() if sparse.issparse(G) else G.T @ G
    # The last factor keeps a singular Hessian positive under rounding.
    diagonal = (hessian.diagonal() + damping) * (1 + 1e-13)
    np.fill_diagonal(hessian, diagonal)

    def solve(free: Mask, rhs: Array) -> Array:
        _, step, failed = lapack.dposv(hessian[free][:, free].T, rhs, overwrite_a=True)
        return np.zeros_like(rhs) if failed else np.asarray(step)

    return hessian.dot, diagonal, solve


def _iterative(G: Any, damping: Array) -> Solver:
    rows = G.T.tocsr()
    columns = rows.T
    diagonal = rows.power(2).sum(axis=1) + damping

    def solve(free: Mask, rhs: Array) -> Array:
        part, own, scale = rows[np.flatnonzero(free)], damping[free], diagonal[free]
        across = part.T
        # Conjugate gradients, spelled out: SciPy's wrappers would double the cost of a step.
        step, residual, direction = np.zeros_like(rhs), rhs.copy(), rhs / scale
        size = residual @ direction
        target = ACCURACY**2 * size
        for _ in range(CG_STEPS):
            if size <= target:
                break
            image = part @ (across @ direction) + own * direction
            length = size / (direction @ image)
            step += length * direction
            residual -= length * image
            scaled = residual / scale
            size, before = residual @ scaled, size
            direction = scaled + size / before * direction
        return step

    return lambda d: rows @ (columns @ d) + damping * d, diagonal, solve
