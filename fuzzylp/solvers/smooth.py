"""The engine for large problems: L-BFGS-B, then Newton until it is proved."""

from typing import Any

import numpy as np
from scipy.optimize import Bounds, minimize

from .._checks import Array
from .certificate import Dual, is_ray
from .form import Form
from .newton import Newton, Point
from .search import Search, Unbounded
from .softened import Softened

QUASI_NEWTON_STEPS = 50
NEWTON_STEPS = 500
GUESSES = 5
#: Kinks start out rounded to this share of their row's size, and end up no sharper than that.
WIDE, NARROW = 3e-2, 1e-5
#: In natural units, a point this far out is running away.
FAR = 1e12


def solve(search: Search) -> None:
    if len(search.form.hard):
        _solve_softened(search)
    else:
        _climb(search)


def _solve_softened(search: Search) -> None:
    """Guess penalties for the hard rows, and raise them until the rows hold."""
    form = search.form
    z, guess = form.rounded(np.zeros_like(form.c)), np.full(len(form.hard), _typical_price(form))
    for _ in range(GUESSES):
        soft = Softened(form, guess)
        branch = search.branch(soft.form)
        branch.tol = min(branch.tol, 1e-11)  # any breach that is left costs less than the gap
        branch.offer(z)
        try:
            _climb(branch)
        except Unbounded:
            guess = 10 * soft.weight
            continue
        finally:
            if branch.z is not None:
                search.offer(branch.z)
            if branch.dual is not None:
                search.certify(soft.dual(branch.dual.levels), branch.anchor)
        search.record("newton")
        if search.done or branch.z is None or branch.dual is None:
            return
        z, guess = branch.z, 2 * np.abs(soft.dual(branch.dual.levels).multipliers)


def _typical_price(form: Form) -> float:
    return float(np.abs(form.c).sum() / (np.abs(form.terms.data[0]).sum() or 1))


def _climb(search: Search) -> None:
    form = search.form
    assert search.z is not None  # without hard rows, the start is feasible
    z, newton = search.z, Newton(form, damping=1)
    levels, share, target = np.zeros(len(form.terms)), WIDE, 1e-2
    price = _typical_price(form)
    newton.widen(z, levels, share, price)
    z = _quasi_newton(search, newton, z)
    search.record("lbfgs")
    _check_for_ray(search, z)

    def watch(point: Point) -> bool:
        search.offer(point.z)
        search.tick()
        return bool(np.abs(point.z).max() > FAR)

    while newton.steps < NEWTON_STEPS and np.abs(z).max() <= FAR:
        widened = newton.widen(z, levels, share, price)
        # While the kinks are still being narrowed, a rough answer will do.
        point, _ = newton.converge(z, target if widened else 1e-14, NEWTON_STEPS, watch)
        _submit(search, point)
        search.record("newton")
        moved = np.abs(point.levels - levels).max(initial=0)
        z, levels = point.z, point.levels
        # Small problems go on to the last digit, which pins x down too.
        if not widened or (target == 1e-14 and moved < 1e-9) or (search.done and z.size > 1000):
            break
        share, price = max(share / 4, NARROW), newton.price(levels)
        target = max(target / 10, 1e-14) if moved > 1e-6 else 1e-14
    if not search.done:
        _check_for_ray(search, z)


def _submit(search: Search, point: Point) -> None:
    slack = search.rounding
    search.offer(point.z, slack)
    search.certify(Dual(point.levels, np.zeros(0)), point.z, slack)


def _check_for_ray(search: Search, z: Array) -> None:
    far = search.form.far_out()
    direction = z * np.where(z > 0, far.upper, -far.lower)
    for noise in (1e-3, 0):
        ray = np.where(np.abs(direction) > noise * np.abs(direction).max(), direction, 0)
        if is_ray(far, ray):
            raise Unbounded(ray)


def _quasi_newton(search: Search, newton: Newton, start: Array) -> Array:
    def descent(z: Array) -> tuple[float, Array]:
        point = newton.at(z)
        return -point.value, -point.gradient

    def watch(intermediate_result: Any) -> None:
        search.show()
        if not search.clock.left or np.abs(intermediate_result.x).max() > FAR:
            raise StopIteration

    found = minimize(
        descent,
        start,
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds(search.form.lower, search.form.upper),
        callback=watch,
        options={"maxiter": QUASI_NEWTON_STEPS, "maxcor": 5, "ftol": 1e-7},
    )
    z: Array = found.x
    search.offer(z)
    return z
