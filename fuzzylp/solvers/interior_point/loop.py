"""Take interior-point steps until the dual bound proves a point optimal, or progress stops."""

from contextlib import suppress

import numpy as np

from ..._utils import tolerances as tolerance
from ..._utils.types import Array
from ...problem.canonical import CanonicalForm
from ..search import Search
from . import solver_choice
from .kkt_conditions import KKTConditions
from .kkt_system import Breakdown, KKTSystem
from .predictor_corrector import PrimalDualIterate

MAX_STEPS = 150
#: The method has stalled after more steps than this that halve neither the complementarity nor
#: the KKT residual. The second number holds once the complementarity is within the tolerance.
PATIENCE, PATIENCE_NEAR_OPTIMUM = 12, 3
#: After the proof, so many more steps may try for an exact polish, which makes x accurate too.
EXTRA_STEPS = 2
#: After this time every iterate is reported: for the progress bar, and in case time runs out.
SLOW_SECONDS = 0.5
#: Every iterate is also reported if w is at most this long, so that its history can be studied.
SMALL_SIZE = 40


def solve(search: Search) -> None:
    """Optimise a form. With integers, solve the relaxation, to warm-start the next engine."""
    if not search.form.integer.any():
        _solve_continuous(search)
        return
    relaxed = search.subsearch(search.form.relaxed(), max(search.tol, tolerance.RELAXATION_GAP))
    try:
        _solve_continuous(relaxed)
    finally:  # also when time runs out
        search.update_bound(relaxed.bound)
    search.leave_dual(relaxed.dual)


def _solve_continuous(search: Search) -> None:
    form, conditions = search.form, KKTConditions(search.form)
    curved = np.append(~form.terms.piecewise_linear, np.zeros(len(form.hard), bool))
    pattern = conditions.rows.pattern
    search.tick()
    # The iterates of an unbounded or infeasible form diverge, which ends the loop.
    with np.errstate(all="ignore"), suppress(Breakdown):
        solvers = solver_choice.solvers(pattern, curved, conditions.constraint, search.tick)
        system = KKTSystem(pattern, solvers)
        if search.neighbour:
            iterate = PrimalDualIterate(conditions, system, far_start=False)
            iterate.move_towards(conditions.point(*search.neighbour))
            _follow_and_report(iterate, conditions, search)
            if search.done:
                return
        for far_start in (False, True):
            iterate = PrimalDualIterate(conditions, system, far_start)
            _follow_and_report(iterate, conditions, search)
            if search.done or _is_complementary(iterate, search):
                return
            if np.isfinite(z := iterate.w[: form.size]).all():
                search.check_for_ray(z)
            if not iterate.could_start_farther:
                return


def _follow_and_report(
    iterate: PrimalDualIterate, conditions: KKTConditions, search: Search
) -> None:
    try:
        _follow(iterate, conditions, search)
    finally:  # also when time runs out
        if not search.done and not _has_diverged(iterate):
            _report_iterate(iterate, conditions, search)
            search.leave_dual(conditions.dual(iterate.w, iterate.lagrangian))


def _follow(iterate: PrimalDualIterate, conditions: KKTConditions, search: Search) -> None:
    """Step from one starting point until the method succeeds, stalls or diverges."""
    best_errors, stalled_steps = np.full(2, np.inf), 0
    extra_steps, is_polished = EXTRA_STEPS, False
    for _ in range(MAX_STEPS):
        search.tick()
        iterate.step()
        if _has_diverged(iterate):
            return
        is_near = _is_complementary(iterate, search)
        if is_near and _try_to_polish(iterate, conditions, search):
            is_polished = True
            if search.gap <= tolerance.EXACT_POLISH_GAP:
                return
        elif not is_polished and (
            is_near or iterate.w.size <= SMALL_SIZE or search.clock.elapsed > SLOW_SECONDS
        ):
            _report_iterate(iterate, conditions, search)
        # Once the complementarity is small enough, only the KKT residual counts as progress.
        errors = np.array(
            [np.inf if is_near else iterate.complementarity, iterate.kkt_residual.max()]
        )
        halved = errors < best_errors / 2
        best_errors = np.where(halved, errors, best_errors)
        stalled_steps = 0 if halved.any() else stalled_steps + 1
        extra_steps -= search.done
        if extra_steps < 0 or stalled_steps > (PATIENCE_NEAR_OPTIMUM if is_near else PATIENCE):
            return


def _is_complementary(iterate: PrimalDualIterate, search: Search) -> bool:
    """Say whether the sum of s·λ is within the gap that the search asks for."""
    return bool(
        iterate.complementarity <= search.tol * search.gap_scale_at(iterate.lagrangian.value)
    )


def _has_diverged(iterate: PrimalDualIterate) -> bool:
    is_bounded = np.abs(iterate.w).max() < tolerance.INTERIOR_DIVERGENCE
    return not (is_bounded and np.isfinite(iterate.kkt_residual).all())


def _report_iterate(iterate: PrimalDualIterate, conditions: KKTConditions, search: Search) -> None:
    """Update the incumbent and the dual bound from the iterate, and add to the history."""
    z = iterate.w[: search.form.size]
    if _satisfies_hard_rows(search.form, z):
        search.update_incumbent(z)
    search.update_dual(conditions.dual(iterate.w, iterate.lagrangian), z)
    search.record("interior")


def _satisfies_hard_rows(form: CanonicalForm, z: Array) -> bool:
    """Compare violations with the right-hand sides only. Beside a diverging z, all look small."""
    rows = form.hard.rows
    violation = form.hard.violation(rows.residuals(z)).max(initial=0)
    return bool(violation <= tolerance.FEASIBLE * (1 + np.abs(rows.rhs).max(initial=0)))


def _try_to_polish(iterate: PrimalDualIterate, conditions: KKTConditions, search: Search) -> bool:
    """Say whether the polished point is optimal. If so it wins, even if it is slightly worse."""
    w, lagrangian = iterate.polished()
    z, trial = w[: search.form.size], search.subsearch(search.form, search.tol)
    trial.update_incumbent(z)
    trial.update_dual(conditions.dual(w, lagrangian), z)
    is_consistent = trial.value - trial.bound <= tolerance.OVERSHOOT * trial.gap_scale
    if not (
        trial.done
        and is_consistent
        and search.form.primal_residual(z) <= tolerance.POLISHED_RESIDUAL
    ):
        return False
    search.replace(trial)
    search.record("interior")
    return True
