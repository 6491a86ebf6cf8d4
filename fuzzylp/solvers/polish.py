"""Sharpen a vertex of the cutting planes. A gap of 1e-8 pins x down to only about 1e-4."""

from dataclasses import replace

import numpy as np

from .._checks import Array
from .certificate import Dual
from .form import Form
from .newton import Newton
from .search import Search

#: Beyond this many variables, Newton on a form with kinks costs more than it brings.
LARGEST = 500
STEPS = 25
WIDTH = 1e-4


def _softened(form: Form, multipliers: Array) -> tuple[Form, Array, Array]:
    """The hard rows as crisp penalties above their multipliers, which leaves the optimum alone."""
    hard = replace(form.hard, data=form.hard.data[[0, 0]], limit=form.hard.limit[[0, 0]])
    weight = 4 * np.abs(multipliers) + np.abs(multipliers).mean() + 1
    # An equality's kink is symmetric: twice the weight above it, less a linear term.
    tilt = np.where(form.equal, weight, 0)
    weight = weight + tilt
    none = form.hard.take(np.zeros(0, np.intp))
    soft = replace(
        form,
        c=form.c + form.hard.back(tilt),
        terms=form.terms.joined(hard),
        p=np.append(form.p, weight),
        q=np.append(form.q, weight),
        hard=none,
        equal=form.equal[:0],
    )
    return soft, weight, tilt


def polish(search: Search, z: Array, dual: Dual) -> bool:
    """Offer the polished point and its bound; say whether Newton converged."""
    form, size = search.form, len(search.form.terms)
    if form.flat.all() or form.c.size > LARGEST:
        return False
    soft, weight, tilt = form, np.ones(0), np.zeros(0)
    if len(form.hard):
        soft, weight, tilt = _softened(form, dual.multipliers)
    levels = np.append(dual.levels, np.clip((dual.multipliers + tilt) / weight, 0, 1))
    newton = Newton(soft, damping=1e-4)
    price = newton.price(np.append(dual.levels, np.abs(dual.multipliers) / weight))
    while newton.steps < STEPS:
        widened = newton.widen(z, levels, WIDTH, price)
        point, error = newton.converge(z, 1e-13, STEPS, lambda _: search.tick())
        moved = np.abs(point.levels - levels).max()
        z, levels = point.z, point.levels
        if not widened or moved < 1e-9:
            break
    # A converged point is the better one even if rounding says that it is worth a hair less.
    slack = 0.0 if error > 1e-9 else min(1e-11, search.tol / 10) * max(search.size, 0)
    if form.breach(z) <= 1e-11:
        search.offer(z, slack)
    # Its prices are the sharper ones, so its bound need only be good enough.
    spare = (search.tol / 2 - search.gap) * search.size if error <= 1e-9 else 0
    search.certify(Dual(levels[:size], levels[size:] * weight - tilt), z, max(spare, 0))
    search.record("newton")
    return error <= 1e-9 and (not widened or moved < 1e-9)
