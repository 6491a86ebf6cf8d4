"""Evaluate decisions: values, gradients, outcomes and violations, in the user's units."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .. import numeric
from .._utils.tolerances import FEASIBLE
from .._utils.types import SIGNS, Array
from ..fuzzy import Fuzzy
from ..fuzzy.optimism import NEUTRAL
from .canonical import Compiled, TermEnds, Terms
from .canonical.levels import spans
from .outcome import Outcome, Residuals, with_groups
from .parameters.ends import Decision
from .parameters.groups import RowSides

#: Points are taken in batches of about this many rows times points, to fit the CPU's cache.
BATCH = 20_000
SMALLEST_BATCH = 8


@dataclass(frozen=True, eq=False)
class Violations:
    """The violations at one decision. Every attribute has one entry for each constraint.

    Attributes
    ----------
    possibility : ndarray
        The possibility that the constraint is violated.
    necessity : ndarray
        The necessity (the certainty) that it is violated.
    amount : ndarray
        The expected midpoint of the violation, in the constraint's units.
    cost : ndarray
        How much worse the violation makes the value; infinite for a hard constraint that is
        violated.

    Examples
    --------
    >>> import fuzzylp as flp
    >>> flp.paper.example().violations([1, 0.5]).cost.round(2)
    array([0.  , 0.27, 0.  ])
    """

    possibility: Array
    necessity: Array
    amount: Array
    cost: Array


def values(compiled: Compiled, points: Array, optimism: float) -> Array:
    """Compute the value of each of the ``points``, which lie along the last axis."""
    parts = []
    for x in _batches(compiled, points):
        residuals = compiled.residuals_for(x)
        form, z = residuals.form(optimism), residuals.columns.to_z(x)
        net = form.values(z)
        if len(form.hard):
            net[residuals.violates_hard_row(z)] = -np.inf
        parts.append(form.objective_scale * net + form.offset)
    return np.concatenate(parts).reshape(points.shape[:-1])


def gradients(compiled: Compiled, points: Array, optimism: float) -> Array:
    """Compute the gradient at each of the ``points``, which lie along the last axis."""
    parts = []
    for x in _batches(compiled, points):
        form = compiled.residuals_for(x).form(optimism)
        slopes = form.columns.slopes_by_x(form.gradient(form.columns.to_z(x)), x < 0)
        parts.append(form.objective_scale * slopes.T + 0.0)
    return np.concatenate(parts).reshape(points.shape)


def outcome(compiled: Compiled, x: Array) -> Outcome:
    """Collect what the cuts of one decision's outcome are computed from."""
    data = compiled.data
    gain = data.maximised_c @ x
    return _outcome(compiled, x, gain + SIGNS[data.sense] * data.offset if data.offset else gain)


def linked_outcome(compiled: Compiled, x: Array, parameters: Decision) -> Outcome:
    """Do the same for a problem with parameters, of which ``x`` includes the helper variables."""
    if not (groups := parameters.groups()).count:
        return outcome(compiled, x)
    linked = [ends for _, ends in parameters.ends(groups)]
    for ends in linked:
        parameters.warn_of_wide_best_end(ends)
    return with_groups(_outcome(compiled, x, parameters.gain(groups), groups.sides), linked)


def _outcome(
    compiled: Compiled, x: Array, gain: Fuzzy, left_out: RowSides | None = None
) -> Outcome:
    """Make the outcome of a gain, less the penalties of all sides but those ``left_out``."""
    residuals = compiled.residuals_for(x)
    z, soft = residuals.columns.to_z(x), residuals.soft
    ends = soft.chopped_ends(z)
    if left_out is not None:
        counts = ~np.isin(RowSides(soft.origin.row, soft.origin.factor).keys(), left_out.keys())
        ends = TermEnds(ends.u * counts, ends.v * counts)
    return Outcome(
        gain=gain,
        soft=_term_residuals(soft, ends),
        d=TermEnds(soft.p, soft.q),
        hard=_term_residuals(residuals.hard_terms, residuals.hard_ends(z)),
        sign=SIGNS[compiled.data.sense],
        midpoint=float(values(compiled, x, NEUTRAL)),
    )


def violations(compiled: Compiled, x: Array, optimism: float, shown: int) -> Violations:
    """Measure the violations of the first ``shown`` rows. An equality counts its worse side."""
    residuals, rows = compiled.residuals_for(x), len(compiled.data.b)
    z, weighted_terms = residuals.columns.to_z(x), residuals.form(optimism).terms
    soft_ends, hard_ends = residuals.soft.chopped_ends(z), residuals.hard_ends(z)
    possibility, necessity, amount, cost = np.zeros((4, rows))
    for origin, ends in (
        (residuals.soft.origin, soft_ends),
        (residuals.hard_terms.origin, hard_ends),
    ):
        sides = spans(origin, ends, strict=True)
        np.maximum.at(possibility, sides.row, sides.pessimistic.share)
        np.maximum.at(necessity, sides.row, sides.optimistic.share)
        violation = numeric.integral(*ends, 1, 1, numeric.crossing(*ends))
        np.add.at(amount, origin.row, violation * origin.shares(NEUTRAL))
    np.add.at(cost, weighted_terms.origin.row, weighted_terms.penalties(soft_ends))
    cost[residuals.hard_terms.origin.row[hard_ends.u > 0]] = np.inf
    return Violations(possibility[:shown], necessity[:shown], amount[:shown], cost[:shown])


def largest_violations(compiled: Compiled, x: Array) -> Array:
    """Give the most by which each row that has a penalty can be violated, in its own units."""
    residuals, largest = compiled.residuals_for(x), np.zeros(len(compiled.data.b))
    ends = residuals.soft.chopped_ends(residuals.columns.to_z(x))
    np.maximum.at(largest, residuals.soft.origin.row, np.maximum(*ends))
    return largest


def feasible(compiled: Compiled, x: Array) -> bool:
    """Say whether one decision satisfies the bounds, integrality and the hard rows."""
    data, residuals = compiled.data, compiled.residuals_for(x)
    outside = np.maximum(data.lower - x, x - data.upper)
    # The scaling factors are slow to compute, so first test whether they are needed.
    if (outside > 0).any() and (outside > FEASIBLE * (np.abs(x) + data.scaling.columns)).any():
        return False
    is_integral = np.abs(x - np.round(x))[data.integer] <= FEASIBLE
    return bool(is_integral.all() and not residuals.violates_hard_row(residuals.columns.to_z(x)))


def _term_residuals(terms: Terms, ends: TermEnds) -> Residuals:
    return Residuals(ends, TermEnds(terms.origin.alpha_u, terms.origin.alpha_v))


def _batches(compiled: Compiled, points: Array) -> Iterator[Array]:
    """Yield the points as the columns of one matrix after another."""
    columns = points.reshape(-1, points.shape[-1]).T
    size = max(SMALLEST_BATCH, BATCH // (len(compiled.data.b) + 1))
    for first in range(0, max(1, columns.shape[1]), size):
        yield columns[:, first : first + size]
