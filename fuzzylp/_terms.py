"""A problem's objective as penalty terms, always maximising and with every row read as <=."""

from functools import cached_property
from typing import Any

import numpy as np

from . import numeric
from ._checks import Array, Indices
from .fuzzy import Fuzzy

#: A residual this small beside the numbers that made it is a tie that rounding has disturbed.
TIE = 16 * np.finfo(float).eps


class Terms:
    """The *sides* of some rows: one for an inequality, two for an equality.

    A side's residual A x - b is a trapezoid. Its corners 4 and 3 are the ends (u, v) of the
    pessimistic term, and its corners 2 and 1 those of the optimistic term; the penalty's corners
    pair up in the same way. So ``[1::2]`` picks u or p and ``[::2]`` picks v or q, optimistic
    first. Points come as columns: x has shape (n, k).
    """

    def __init__(
        self, A: Fuzzy, b: Fuzzy, d: Fuzzy, relations: tuple[str, ...], rows: Indices
    ) -> None:
        kinds = np.array(relations, dtype="U2")[rows]
        below, above = rows[kinds != ">="], rows[kinds != "<="]
        self.row = np.concatenate([below, above])
        self.sign = np.repeat([1.0, -1.0], [below.size, above.size])
        self.A = A if np.array_equal(self.row, np.arange(len(A))) else A[self.row]
        if above.size:
            self.A = self.A * self.sign[:, None]
        #: The limit's corners in reverse, which is how they meet those of A x.
        self.limit = (b[self.row] * self.sign)._data[::-1, :, None]
        self.d = d._data[:, self.row, None]

    @cached_property
    def _entries(self) -> tuple[Any, Any, Array]:
        return self.A._entries()

    def residuals(self, x: Array) -> Array:
        """The corners of A x - b, of shape (4, sides, k)."""
        return self.A._times(x) - self.limit

    def magnitudes(self, x: Array) -> Array:
        """The size of the numbers that each side's residual adds up, of shape (sides, k)."""
        sizes = np.reshape(abs(self.A._stack) @ np.abs(x), (4, self.row.size, x.shape[1]))
        result: Array = (sizes + np.abs(self.limit)).max(axis=0)
        return result

    def settled(self, x: Array) -> Array:
        """As :meth:`residuals`, with ties made exact."""
        residuals = self.residuals(x)
        return np.where(np.abs(residuals) <= TIE * self.magnitudes(x), 0.0, residuals)

    def costs(self, residuals: Array, smoothing: float = 0) -> Array:
        """Each side's optimistic and pessimistic penalty, of shape (2, sides, k)."""
        u, v, p, q = residuals[1::2], residuals[::2], self.d[1::2], self.d[::2]
        if smoothing:
            return numeric.smoothed(u, v, p, q, smoothing)[0]
        return numeric.integral(u, v, p, q, numeric.crossing(u, v))

    def slopes(self, residuals: Array, smoothing: float = 0) -> Array:
        """The derivatives of :meth:`costs` by the residual's corners, of shape (4, sides, k)."""
        u, v, p, q = residuals[1::2], residuals[::2], self.d[1::2], self.d[::2]
        result = np.empty_like(residuals)
        if smoothing:
            _, result[1::2], result[::2] = numeric.smoothed(u, v, p, q, smoothing)
        else:
            result[1::2], result[::2] = numeric.slopes(p, q, numeric.crossing(u, v))
        return result

    def pull_back(self, slopes: Array, negative: Any) -> Array:
        """The chain rule from the residual's corners to x; ``negative`` marks where x < 0."""
        shape = (4 * self.row.size, slopes.shape[2])
        result: Array = self.A._stack.T @ slopes.reshape(shape)
        if np.any(negative):
            return np.where(negative, self.A._stack.T @ slopes[::-1].reshape(shape), result)
        return result


def mix(optimism: float) -> Array:
    """The share of the value that each corner carries: two optimistic ones, two pessimistic."""
    return np.repeat([optimism, 1 - optimism], 2)
