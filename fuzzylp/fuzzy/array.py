"""The array type: cuts, membership, arithmetic and comparisons."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from .. import _text
from .._checks import Array, InputError, common_shape, finite, frozen, levels, ordered, plain
from .storage import Pattern, gather, validate


class Fuzzy:
    """An immutable array of trapezoids (a1, a2, a3, a4), dense or sparse.

    Values from a2 to a3 are fully possible, and values outside [a1, a4] impossible. Triangles,
    intervals and crisp numbers are the cases with equal corners.

    ``<``, ``<=``, ``>`` and ``>=`` compare expected midpoints, as the paper does; ``==`` compares
    corners. Both work entry by entry.

    >>> w = Fuzzy(1, 2, 3, 5)
    >>> w.cut(0.5), w.membership(4), w.expected_midpoint()
    ((1.5, 4.0), 0.5, 2.75)
    >>> 10 - 2 * w
    Fuzzy((0, 4, 6, 8))
    """

    __array_ufunc__ = None  # makes NumPy hand `array * fuzzy` over to us
    _data: Array
    _pattern: Pattern | None

    def __init__(self, a1: Any, a2: Any, a3: Any, a4: Any) -> None:
        data, pattern = gather((a1, a2, a3, a4), ("a1", "a2", "a3", "a4"))
        validate(data, pattern, "The fuzzy number")
        self._data, self._pattern = frozen(data), pattern

    @classmethod
    def _of(cls, data: Array, pattern: Pattern | None = None) -> "Fuzzy":
        """Wrap corners that are known to be valid."""
        result = cls.__new__(cls)
        result._data, result._pattern = frozen(data), pattern
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        return Fuzzy._of, (self._data, self._pattern)

    def _shaped(self, values: Any) -> Any:
        return plain(values) if self._pattern is None else self._pattern.matrix(values)

    @property
    def corners(self) -> tuple[Any, Any, Any, Any]:
        """(a1, a2, a3, a4): floats, arrays or sparse matrices."""
        a1, a2, a3, a4 = map(self._shaped, self._data)
        return a1, a2, a3, a4

    @property
    def shape(self) -> tuple[int, ...]:
        return self._data.shape[1:] if self._pattern is None else self._pattern.shape

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def is_sparse(self) -> bool:
        return self._pattern is not None

    @property
    def is_crisp(self) -> bool:
        """Whether every entry is an ordinary number."""
        return bool(np.all(self._data[0] == self._data[3]))

    def dense(self) -> "Fuzzy":
        """The same numbers, with the zeros stored."""
        if self._pattern is None:
            return self
        return Fuzzy._of(np.stack([corner.toarray() for corner in self.corners]))

    def __len__(self) -> int:
        if not self.shape:
            raise TypeError("A single fuzzy number has no length.")
        return self.shape[0]

    def __iter__(self) -> Iterator["Fuzzy"]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: Any) -> "Fuzzy":
        if self._pattern is None:
            return Fuzzy._of(np.stack([corner[index] for corner in self._data]))
        if isinstance(index, np.ndarray) and index.ndim == 1 and index.dtype.kind == "i":
            positions, pattern = self._pattern.take(index)
            return Fuzzy._of(self._data[:, positions], pattern)
        picked = [corner[index] for corner in self.corners]
        return Fuzzy._of(*gather(picked, ("a1", "a2", "a3", "a4")))

    def __array__(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("A Fuzzy is no plain array: use .corners, .cut() or .expected_midpoint().")

    def cut(self, alpha: Any) -> tuple[Any, Any]:
        """The α-cut (lower, upper): the values whose possibility is at least ``alpha``."""
        level = levels(alpha, "alpha")
        if self._pattern is not None and level.ndim:
            raise InputError("alpha is an array: a sparse matrix is cut at one level at a time.")
        common_shape(alpha=level.shape, numbers=self._data.shape[1:])
        a1, a2, a3, a4 = self._data
        return self._shaped(_between(a1, a2, level)), self._shaped(_between(a4, a3, level))

    def expected_midpoint(self) -> Any:
        """The midpoint of the α-cut, averaged over α: the paper's EA."""
        a1, a2, a3, a4 = self._data / 4
        return self._shaped((a1 + a2) + (a3 + a4))

    def membership(self, value: Any) -> Any:
        """The possibility of ``value``, from 0 to 1."""
        point = Fuzzy._of(np.stack([ordered(value, "value")] * 4))
        return self._compare(point, lambda a, v: np.minimum(_reach(a, v), _reach(v, a)))

    def possibility_exceeds(self, other: Any) -> Any:
        """The possibility that this number is at least ``other``: the top level where it can be."""
        return self._compare(other, _reach)

    def necessity_exceeds(self, other: Any) -> Any:
        """The certainty that this number is above ``other``: 1 - the possibility that it is not."""
        return self._compare(other, lambda a, b: 1 - _reach(b, a))

    def _align(self, other: Any) -> tuple[Array, Array, Pattern | None]:
        """Both operands' corners, entry against entry."""
        other = as_fuzzy(other, "The other operand")
        common_shape(left=self.shape, right=other.shape)
        if self.is_sparse and other.is_sparse:
            data, pattern = gather(self.corners + other.corners, ["left"] * 4 + ["right"] * 4)
            return data[:4], data[4:], pattern
        left, right = (np.moveaxis(side.dense()._data, 0, -1) for side in (self, other))
        left, right = (np.moveaxis(side, -1, 0) for side in np.broadcast_arrays(left, right))
        return left, right, None

    def _compare(self, other: Any, test: Callable[[Array, Array], Any]) -> Any:
        """Apply ``test`` entry by entry. The result stays sparse where the zeros give zero."""
        other = as_fuzzy(other, "The other operand")
        zero = np.zeros(4)
        if self.is_sparse and not other.shape and not test(zero, other._data):
            return self._shaped(test(self._data, other._data[:, None]))
        if self.is_sparse and test(zero, zero):
            return self.dense()._compare(other, test)
        left, right, pattern = self._align(other)
        return plain(test(left, right)) if pattern is None else pattern.matrix(test(left, right))

    def __eq__(self, other: object) -> Any:
        if other is None or isinstance(other, str):
            return NotImplemented
        return self._compare(other, lambda a, b: np.all(a == b, axis=0))

    def __ne__(self, other: object) -> Any:
        if other is None or isinstance(other, str):
            return NotImplemented
        return self._compare(other, lambda a, b: np.any(a != b, axis=0))

    def __lt__(self, other: Any) -> Any:
        return self._compare(other, lambda a, b: a.sum(axis=0) < b.sum(axis=0))

    def __le__(self, other: Any) -> Any:
        return self._compare(other, lambda a, b: a.sum(axis=0) <= b.sum(axis=0))

    def __gt__(self, other: Any) -> Any:
        return self._compare(other, lambda a, b: a.sum(axis=0) > b.sum(axis=0))

    def __ge__(self, other: Any) -> Any:
        return self._compare(other, lambda a, b: a.sum(axis=0) >= b.sum(axis=0))

    def __neg__(self) -> "Fuzzy":
        return Fuzzy._of(0.0 - self._data[::-1], self._pattern)

    def __pos__(self) -> "Fuzzy":
        return self

    def __add__(self, other: Any) -> "Fuzzy":
        other = as_fuzzy(other, "The term added")
        for matrix, term in ((self, other), (other, self)):
            if matrix.is_sparse and term.shape != matrix.shape:
                if term.shape or term._data.any():
                    raise InputError(
                        f"Adding shape {term.shape} to a sparse matrix of shape {matrix.shape} "
                        "would fill its zeros: add a matrix of that shape, or call .dense() first."
                    )
                return matrix
        left, right, pattern = self._align(other)
        return Fuzzy._of(left + right, pattern)

    __radd__ = __add__

    def __sub__(self, other: Any) -> "Fuzzy":
        return self + -as_fuzzy(other, "The term subtracted")

    def __rsub__(self, other: Any) -> "Fuzzy":
        return (-self).__add__(other)

    def __mul__(self, factor: Any) -> "Fuzzy":
        return self._scaled(finite(factor, "The factor"), np.multiply)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Any) -> "Fuzzy":
        values = finite(divisor, "The divisor")
        if not values.all():
            raise InputError("The divisor is 0: divide by a number other than 0.")
        return self._scaled(values, np.divide)

    def _scaled(self, factor: Array, operation: np.ufunc) -> "Fuzzy":
        shape = common_shape(numbers=self.shape, factor=factor.shape)
        if self._pattern is not None:
            if shape != self.shape:
                raise InputError(f"The factor has shape {factor.shape}: give {self.shape} or less.")
            factor = np.broadcast_to(factor, shape)[self._pattern.rows(), self._pattern.indices]
        data = np.stack([operation(corner, factor) for corner in self._data]) + 0.0
        return Fuzzy._of(np.where(factor < 0, data[::-1], data), self._pattern)

    def sum(self, axis: int | None = None) -> "Fuzzy":
        """The sum of all entries, or along one axis."""
        corners = self.corners if self.is_sparse else self._data
        return Fuzzy._of(np.stack([corner.sum(axis=axis) for corner in corners]))

    def _entries(self) -> tuple[Any, Any, Array]:
        """A matrix's nonzero entries, row by row: their rows, columns and corners."""
        nonzero = (self._data[0] != 0) | (self._data[3] != 0)
        if self._pattern is None:
            i, j = np.nonzero(nonzero)
        else:
            i, j = self._pattern.rows()[nonzero], self._pattern.indices[nonzero]
        return i, j, self._data[:, nonzero]

    @cached_property
    def _stack(self) -> Any:
        """The four corner matrices above one another, so that one product serves them all."""
        if self._pattern is not None:
            return self._pattern.stacked(self._data)
        return self._data.reshape(4 * int(np.prod(self.shape[:-1])), self.shape[-1])

    def _times(self, x: Array) -> Array:
        """The corners of ``self @ x``. A negative x_j takes its column's corners in reverse."""
        shape = (4, *self.shape[:-1], *x.shape[1:])
        if x.min(initial=0) >= 0:
            return np.reshape(self._stack @ x, shape)
        return self._times(np.maximum(x, 0)) - self._times(np.maximum(-x, 0))[::-1]

    def __matmul__(self, x: Any) -> "Fuzzy":
        values = finite(x, "x")
        if not self.shape or values.ndim not in (1, 2) or len(values) != self.shape[-1]:
            raise InputError(
                f"Shapes disagree ({self.shape} @ {values.shape}): give one number a column."
            )
        # Rounding in the products can leave equal corners a hair out of order.
        return Fuzzy._of(np.maximum.accumulate(self._times(values), axis=0))

    def __rmatmul__(self, y: Any) -> "Fuzzy":
        values = finite(y, "The left factor")
        if self.ndim not in (1, 2) or values.shape != self.shape[:1]:
            raise InputError(
                f"Shapes disagree ({values.shape} @ {self.shape}): give one number a row."
            )
        return (self * values.reshape(-1, *[1] * (self.ndim - 1))).sum(axis=0)

    def __repr__(self) -> str:
        if self._pattern is not None:
            return f"Fuzzy(sparse, shape {self.shape}, {self._data.shape[1]:,} stored)"
        return f"Fuzzy({self})"

    def __str__(self) -> str:
        if self._pattern is not None:
            return repr(self)
        flat = self._data.reshape(4, -1)
        positions = np.arange(flat.shape[1]).reshape(self.shape)
        return np.array2string(
            positions, separator=", ", formatter={"int": lambda k: _text.trapezoid(flat[:, k])}
        )

    def _repr_latex_(self) -> str | None:
        if self.ndim > 2 or max(self.shape, default=1) > 12 or 0 in self.shape:
            return None
        grid = self.dense()._data.reshape(4, -1, self.shape[-1] if self.shape else 1)
        body = r" \\ ".join(
            " & ".join("{" + _text.trapezoid(cell) + "}" for cell in row)
            for row in grid.transpose(1, 2, 0)
        )
        body = body.replace("±", r" \pm ").replace("inf", r"\infty")
        return rf"$\begin{{bmatrix}} {body} \end{{bmatrix}}$" if self.shape else f"${body}$"


def _between(start: Array, end: Array, level: Array) -> Array:
    """Interpolate, exactly at both ends and where they agree (a hard row's penalty is infinite)."""
    with np.errstate(invalid="ignore"):
        return np.where((start == end) | (level == 1), end, start + (end - start) * level)


def _reach(a: Array, b: Array) -> Array:
    """The top level at which the upper end of a's cut reaches the lower end of b's."""
    meets = (a[3] > b[0]) & (a[2] < b[1])
    with np.errstate(invalid="ignore", divide="ignore"):
        crossing = (a[3] - b[0]) / ((a[3] - b[0]) + (b[1] - a[2]))
    return np.asarray(np.where(meets, crossing, a[2] >= b[1]))


def as_fuzzy(values: Any, name: str, infinite: bool = False) -> Fuzzy:
    """A Fuzzy from a Fuzzy, crisp data, or nested lists that mix the two."""
    if isinstance(values, Fuzzy):
        return values
    data, pattern = _corners(values, name)
    validate(data, pattern, name, infinite)
    return Fuzzy._of(data, pattern)


def _holds_fuzzy(values: Any) -> bool:
    if isinstance(values, np.ndarray):
        return values.dtype == object and any(map(_holds_fuzzy, values.flat))
    if isinstance(values, list | tuple):
        return any(map(_holds_fuzzy, values))
    return isinstance(values, Fuzzy)


def _corners(values: Any, name: str) -> tuple[Array, Pattern | None]:
    if isinstance(values, Fuzzy):
        return values.dense()._data, None
    if not _holds_fuzzy(values):
        data, pattern = gather([values], [name])
        return np.repeat(data, 4, axis=0), pattern
    parts = [_corners(item, f"{name}[{i}]")[0] for i, item in enumerate(values)]
    if len({part.shape for part in parts}) > 1:
        raise InputError(f"{name} is ragged: give every row the same length.")
    return np.stack(parts, axis=1), None
