"""The problem as the engines see it: concave, maximising, and in natural units.

    maximise  c·z - Σₖ penalty(Uₖ z - buₖ, Vₖ z - bvₖ, pₖ, qₖ)
    over      floor <= H z <= ceiling,  lower <= z <= upper

A variable with fuzzy data and either sign is split into two nonnegative parts.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .. import numeric
from .._checks import Array, Indices, InputError, Mask
from .._terms import Terms, mix
from ..fuzzy.storage import Pattern
from ..problem import Problem

DENSE = 0.2


@dataclass(frozen=True, eq=False)
class Rows:
    """Linear functions of z, each from one row of the problem.

    ``data`` and ``limit`` have a leading axis: (U, V) for the terms, and just H for hard rows.
    """

    pattern: Pattern
    data: Array
    limit: Array
    row: Indices  #: the row of the problem
    scale: Array  #: what that row was multiplied by

    def __len__(self) -> int:
        return self.row.size

    def take(self, picked: Indices) -> "Rows":
        positions, pattern = self.pattern.take(picked)
        data, limit = self.data[:, positions], self.limit[:, picked]
        return Rows(pattern, data, limit, self.row[picked], self.scale[picked])

    def joined(self, other: "Rows") -> "Rows":
        ours, theirs = self.pattern, other.pattern
        pattern = Pattern(
            np.concatenate([ours.indices, theirs.indices]),
            np.concatenate([ours.indptr, theirs.indptr[1:] + ours.indptr[-1]]),
            (len(self) + len(other), ours.shape[1]),
        )
        names = ("data", "limit", "row", "scale")
        return Rows(pattern, *(np.hstack([getattr(self, k), getattr(other, k)]) for k in names))

    def blend(self, picked: Indices, weights: Array) -> tuple[Pattern, Array]:
        """The rows ``picked``, each a weighted sum over the leading axis."""
        positions, pattern = self.pattern.take(picked)
        spread = np.repeat(weights, np.diff(pattern.indptr), axis=1)
        return pattern, (self.data[:, positions] * spread).sum(axis=0)

    @cached_property
    def is_dense(self) -> bool:
        return bool(self.data.shape[1] > DENSE * len(self) * self.pattern.shape[1])

    @cached_property
    def crisp(self) -> Mask:
        """The rows that are the same in the first layer and in the last."""
        varies = np.bincount(self.pattern.rows(), self.data[0] != self.data[-1], len(self)) > 0
        result: Mask = ~varies & (self.limit[0] == self.limit[-1])
        return result

    @cached_property
    def _both_ways(self) -> tuple[Any, Any]:
        matrix = self.pattern.stacked(self.data)
        if self.is_dense:  # with most entries present, BLAS beats the sparse product
            matrix = matrix.toarray()
        return matrix, matrix.T

    @cached_property
    def _sizes(self) -> tuple[Any, Any]:
        sizes = abs(self._both_ways[0])
        return sizes, sizes.T

    def times(self, z: Array, sizes: bool = False) -> Array:
        """The rows times z; with ``sizes``, using the entries' absolute values."""
        return np.reshape((self._sizes if sizes else self._both_ways)[0] @ z, self.limit.shape)

    def back(self, y: Array, sizes: bool = False) -> Array:
        """The transposed product."""
        result: Array = (self._sizes if sizes else self._both_ways)[1] @ y.ravel()
        return result

    def residuals(self, z: Array) -> Array:
        return self.times(z) - self.limit


@dataclass(frozen=True, eq=False)
class Form:
    c: Array
    terms: Rows
    p: Array
    q: Array
    hard: Rows  #: each is <= its limit
    equal: Mask  #: the hard rows that are also >= it
    lower: Array
    upper: Array
    integer: Mask
    source: Indices  #: the variable that each z is a part of
    unit: Array  #: x[source] gains unit·z
    money: float  #: the user's value is money·value + offset

    @property
    def flat(self) -> Mask:
        """The terms whose residual is the same at every level: a plain kink."""
        return self.terms.crisp

    @cached_property
    def split(self) -> Mask:
        """The z that are one of a variable's two parts."""
        return np.bincount(self.source)[self.source] > 1

    def rounded(self, z: Array) -> Array:
        """``z`` within the bounds, with the integer variables whole."""
        if self.integer.any():
            z = np.where(self.integer, self.to_z(np.round(self.to_x(z))), z)
        result: Array = np.clip(z, self.lower, self.upper) + 0.0
        return result

    def value(self, z: Array) -> float:
        u, v = self.terms.residuals(z)
        penalties = numeric.integral(u, v, self.p, self.q, numeric.crossing(u, v))
        return float(self.c @ z - penalties.sum())

    def crossings(self, z: Array) -> Array:
        return numeric.crossing(*self.terms.residuals(z))

    def slopes(self, t: Array) -> Array:
        return np.array(numeric.slopes(self.p, self.q, t))

    def breach(self, z: Array) -> float:
        """The worst violation of a hard row, as a share of the numbers in it."""
        residual = self.hard.residuals(z)[0]
        size = self.hard.times(np.abs(z), sizes=True)[0] + np.abs(self.hard.limit[0]) + 1
        return float((np.where(self.equal, np.abs(residual), residual) / size).max(initial=0))

    def to_x(self, z: Array) -> Array:
        return np.asarray(np.bincount(self.source, self.unit * z) + 0.0)

    def to_z(self, x: Array) -> Array:
        result: Array = np.clip(x[self.source] / self.unit, self.lower, self.upper)
        return result

    def far_out(self) -> "Form":
        """The problem seen from infinitely far: no limits, over the directions in a unit box."""
        return replace(
            self,
            terms=replace(self.terms, limit=np.zeros_like(self.terms.limit)),
            hard=replace(self.hard, limit=np.zeros_like(self.hard.limit)),
            lower=np.where(np.isinf(self.lower), -1.0, 0.0),
            upper=np.where(np.isinf(self.upper), 1.0, 0.0),
            integer=np.zeros_like(self.integer),
        )

    def with_integers_at(self, z: Array) -> "Form":
        lower, upper = (np.where(self.integer, z, bound) for bound in (self.lower, self.upper))
        return replace(self, lower=lower, upper=upper, integer=np.zeros_like(self.integer))


def standard_form(problem: Problem, optimism: float) -> Form:
    soft, hard = problem._soft._entries, problem._hard._entries
    source, unit = _parts(problem, optimism, soft, hard)
    ends = np.sort([problem.lower[source] / unit, problem.upper[source] / unit], axis=0)
    split = np.bincount(source)[source] > 1
    lower, upper = np.where(split, 0, ends[0]), ends[1]
    integer = problem.integer[source]
    # A bound such as 0.3 / 0.1 is meant to be whole.
    lower, upper = np.where(
        integer, [np.ceil(lower - 1e-9), np.floor(upper + 1e-9)], [lower, upper]
    )
    money = problem._units.money
    gain = problem._gain[source] * (unit / money)
    terms, p, q = _terms(problem, optimism, _sides(problem, problem._soft, source, unit))
    rows, equal = _hard_rows(problem, _sides(problem, problem._hard, source, unit))
    c = mix(optimism)[::-1] @ gain._data / 2
    return Form(
        c, terms, p, q, rows, equal, lower, upper, integer, source, unit, problem._sign * money
    )


def _parts(problem: Problem, optimism: float, soft: Any, hard: Any) -> tuple[Indices, Array]:
    """Which variable each z stands for, and with which sign and unit."""
    priced = problem.c._data[0] != problem.c._data[3]
    priced[soft[1][soft[2][0] != soft[2][3]]] = True
    fuzzy = priced.copy()
    fuzzy[hard[1][hard[2][0] != hard[2][3]]] = True
    negative = fuzzy & (problem.lower < 0)
    positive = ~negative | (problem.upper > 0)
    if optimism > 0.5 and (culprits := priced & negative & positive).any():
        raise InputError(
            f"Variable {problem.variables[np.argmax(culprits)]!r} has fuzzy data and may take "
            f"either sign, so with optimism {optimism:g} the problem is not concave: an optimist "
            "gains from uncertainty in both directions. Use an optimism of at most 0.5, or solve "
            "once for each sign of the variable."
        )
    source = np.concatenate([np.flatnonzero(positive), np.flatnonzero(negative)])
    sign = np.repeat([1.0, -1.0], [positive.sum(), negative.sum()])
    return source, sign * np.where(problem.integer, 1, problem._units.columns)[source]


def _sides(problem: Problem, sides: Terms, source: Indices, unit: Array) -> Rows:
    """The four corners of each side's residual, as functions of z."""
    i, j, corners = sides._entries
    if (unit < 0).any():
        column = np.full((2, len(problem.variables)), -1)
        column[(unit < 0).astype(int), source] = np.arange(source.size)
        i, j, corners = np.tile(i, 2), column[:, j].ravel(), np.hstack([corners, corners[::-1]])
        order = np.lexsort((j, i))
        order = order[j[order] >= 0]
        i, j, corners = i[order], j[order], corners[:, order]
    size, scale = sides.row.size, 1 / problem._units.rows[sides.row]
    pattern = Pattern(j, np.searchsorted(i, np.arange(size + 1)), (size, source.size))
    data = corners * (unit[j] * scale[i])
    return Rows(pattern, data, sides.limit[..., 0] * scale, sides.row, sides.sign * scale)


def _layers(sides: Rows, corners: list[int]) -> Rows:
    return replace(sides, data=sides.data[corners], limit=sides.limit[corners])


def _terms(problem: Problem, optimism: float, sides: Rows) -> tuple[Rows, Array, Array]:
    d = problem._soft.d[..., 0] * mix(optimism)[:, None]
    d /= np.abs(sides.scale) * problem._units.money
    crisp = sides.crisp  # its two terms are one
    d[2:, crisp] += d[:2, crisp]
    d[:2, crisp] = 0
    best, worst = np.flatnonzero(d[1] > 0), np.flatnonzero(d[3] > 0)
    terms = _layers(sides, [1, 0]).take(best).joined(_layers(sides, [3, 2]).take(worst))
    return terms, np.append(d[1, best], d[3, worst]), np.append(d[0, best], d[2, worst])


def _hard_rows(problem: Problem, sides: Rows) -> tuple[Rows, Mask]:
    equal = sides.crisp & (np.bincount(sides.row, minlength=len(problem.b))[sides.row] > 1)
    kept = np.flatnonzero(~equal | (sides.scale > 0))
    return _layers(sides, [3]).take(kept), equal[kept]
