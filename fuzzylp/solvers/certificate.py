"""Proofs: a bound that no decision beats, and a ray along which the value has no bound.

Integrating a term up to any level t, instead of up to its crossing, gives a linear function that
is nowhere above the term. So one level a term, with one multiplier a hard row, puts a linear
ceiling over the objective, and that ceiling's top within the bounds is a bound on the optimum.
"""

from typing import NamedTuple

import numpy as np

from .. import numeric
from .._checks import Array
from .form import Form

#: A slope of the ceiling this small beside the numbers that made it is rounding. It is charged
#: for over REACH times the size of the present point, not out to an infinite bound.
ROUNDING = 1e-9
REACH = 10
#: A ray must gain more than this share of the gains and penalties along it.
GAIN = 1e-12


class Dual(NamedTuple):
    levels: Array
    multipliers: Array


def bound(form: Form, dual: Dual, z: Array) -> float:
    """The bound that ``dual`` proves; infinite if its ceiling rises without end."""
    y = form.slopes(np.clip(dual.levels, 0, 1))
    h = np.where(form.equal, dual.multipliers, np.maximum(dual.multipliers, 0))
    slope = form.c - form.terms.back(y) - form.hard.back(h)
    size = np.abs(form.c) + form.terms.back(y, sizes=True) + form.hard.back(np.abs(h), sizes=True)
    room = np.where(slope > 0, form.upper - z, z - form.lower)
    noise = np.abs(slope) <= ROUNDING * (size + 0.2)
    room = np.where(noise, np.minimum(room, REACH * np.abs(z) + 1), room)
    here = form.c @ z - (y * form.terms.residuals(z)).sum() - h @ form.hard.residuals(z)[0]
    return float(here + np.abs(slope) @ room)


def prices(form: Form, dual: Dual, rows: int) -> Array:
    """The change of the user's value per unit shift of each row's limit."""
    soft = form.slopes(dual.levels).sum(axis=0) * form.terms.scale
    hard = dual.multipliers * form.hard.scale
    total = np.bincount(form.terms.row, soft, rows) + np.bincount(form.hard.row, hard, rows)
    return form.money * total + 0.0


def is_ray(far: Form, direction: Array) -> bool:
    """Whether the value grows for ever along ``direction``; ``far`` is ``form.far_out()``."""
    if not direction.any():
        return False
    r = direction / np.abs(direction).max()
    if (r < far.lower).any() or (r > far.upper).any():
        return False
    # No absolute allowance here: along a ray, the smallest breach grows without end.
    drift = far.hard.times(r)[0]
    drift = np.where(far.equal, np.abs(drift), drift)
    if (drift > ROUNDING * far.hard.times(np.abs(r), sizes=True)[0]).any():
        return False
    u, v = far.terms.times(r)
    noise = 1e-14 * far.terms.times(np.abs(r), sizes=True)
    u, v = np.where(np.abs([u, v]) <= noise, 0, [u, v])
    cost = numeric.integral(u, v, far.p, far.q, numeric.crossing(u, v)).sum()
    return bool(far.c @ r - cost > GAIN * (np.abs(far.c) @ np.abs(r) + cost))
