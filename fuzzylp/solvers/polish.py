"""Sharpen a vertex of the cutting planes. A gap of 1e-8 pins x down to only about 1e-4."""

import numpy as np

from .._checks import Array
from .certificate import Dual
from .newton import Newton
from .search import Search
from .softened import Softened

#: Beyond this many variables, Newton on a form with kinks costs more than it brings.
LARGEST = 500
STEPS = 25
WIDTH = 1e-4


def polish(search: Search, z: Array, dual: Dual) -> bool:
    """Offer the polished point and its bound; say whether Newton converged."""
    form = search.form
    if form.flat.all() or form.c.size > LARGEST:
        return False
    soft = Softened(form, dual.multipliers)
    levels, newton = soft.levels(dual), Newton(soft.form, damping=1e-4)
    price = newton.price(np.append(dual.levels, np.abs(dual.multipliers) / soft.weight))
    while newton.steps < STEPS:
        widened = newton.widen(z, levels, WIDTH, price)
        point, error = newton.converge(z, 1e-13, STEPS, lambda _: search.tick())
        moved = np.abs(point.levels - levels).max()
        z, levels = point.z, point.levels
        if not widened or moved < 1e-9:
            break
    # A converged point is the better one even if rounding says that it is worth a hair less.
    slack = 0.0 if error > 1e-9 else search.rounding
    if form.breach(z) <= 1e-11:
        search.offer(z, slack)
    # Its prices are the sharper ones, so its bound need only be good enough.
    spare = (search.tol / 2 - search.gap) * search.size if error <= 1e-9 else 0
    search.certify(soft.dual(levels), z, max(spare, 0))
    search.record("newton")
    return error <= 1e-9 and (not widened or moved < 1e-9)
