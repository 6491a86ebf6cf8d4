"""The cutting-plane engine. It takes every problem, and diagnoses those without an optimum.

``kelley`` solves continuous problems and ``outer_approximation`` integer ones. Both add cuts to the
master problem of ``master``, which HiGHS solves. ``lifting`` and ``segments`` keep a master MIP
small. ``rays`` tests for unboundedness, and ``feasibility`` and ``infeasible_subset`` for
infeasibility.
"""

from ..search import Search
from .feasibility import feasible_point, strictly_feasible_point
from .infeasible_subset import irreducible_infeasible_subset
from .kelley import converge
from .master import MasterProblem
from .outer_approximation import solve_integer
from .rays import find_ray

__all__ = [
    "feasible_point",
    "find_ray",
    "irreducible_infeasible_subset",
    "solve",
    "strictly_feasible_point",
]

#: From this many rows on, the interior-point method solves most ordinary LPs several times faster
#: than the simplex method does from a cold start.
MANY_ROWS = 2_000


def solve(search: Search) -> None:
    """Add cuts to the master LP or MIP until its optimum proves the incumbent optimal."""
    master = MasterProblem(search.form, search)
    master.add_dual(search.last_dual)
    if not len(search.form.terms) and len(search.form.hard) >= MANY_ROWS:
        master.lp.use_interior_point_once()
    if search.form.integer.any():
        solve_integer(master, search)
    else:
        converge(master, search)
