"""The state of one solve: its incumbent, its dual bound, and the gap between them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._utils.tolerances import (
    FEASIBLE_IN_ENGINES,
    GAP_MARGIN,
    LP_RAY_NOISE,
    OVERSHOOT,
    RAY_CUTOFF,
    SAME_VALUE,
    SMALLEST_VALUE,
)
from .._utils.types import Array
from ..problem.canonical import CanonicalForm
from . import dual_bound
from .clock import Clock
from .dual_bound import Dual
from .progress import Progress
from .warm_starts import EarlierOptima

#: The part of a search's gap that one of its subproblems may use up.
SUBPROBLEM_SHARE = 1 / 4


class Infeasible(Exception):
    """No point satisfies the hard rows and bounds."""


class Unbounded(Exception):
    """The value grows without end along ``ray``."""

    def __init__(self, ray: Array) -> None:
        self.ray = ray


@dataclass(frozen=True)
class Round:
    """The state of a solve after one round of an algorithm.

    Attributes
    ----------
    engine : str
        The algorithm that ran this round: "cuts", "interior", "lbfgs" or "newton".
    value : float
        The best value so far.
    bound : float
        The best bound on the optimal value so far.

    Examples
    --------
    >>> import fuzzylp as flp
    >>> first = flp.solve(flp.paper.example()).history[0]
    >>> first.engine, first.value < first.bound
    ('cuts', True)
    """

    engine: str
    value: float
    bound: float


class Proof(NamedTuple):
    """A bound's certificate: a dual, and the point about which its Lagrangian was expanded."""

    dual: Dual
    expansion_point: Array


class Search:
    """The incumbent (best feasible point) and the best bound, in the units of ``form``.

    An engine reads the attributes, and changes them only through the methods.
    """

    def __init__(
        self,
        form: CanonicalForm,
        tol: float,
        clock: Clock,
        progress: Progress | None = None,
        parent: "Search | None" = None,
        earlier: EarlierOptima | None = None,
    ) -> None:
        self.form, self.tol, self.clock = form, tol, clock
        self._progress, self._parent, self._earlier = progress, parent, earlier
        self.start: Array | None = None  #: where the search began, which need not be feasible
        self.z: Array | None = None
        self.value = -np.inf
        self.bound = np.inf
        self.proof: Proof | None = None  #: of the bound; None if the MIP solver gave it
        self.dual: Dual | None = None  #: what the prices are read from
        #: What an engine left for the next one. It need not give a finite bound.
        self.last_dual: Dual | None = None
        #: The optimum of a similar problem, from which an engine may start.
        self.neighbour = earlier.recall(form) if earlier else None
        self.history: list[Round] = []

    def subsearch(self, form: CanonicalForm, tol: float | None = None) -> "Search":
        """Start a fresh search of a related form, on the same clock and progress bar."""
        tol = self.tol * SUBPROBLEM_SHARE if tol is None else tol
        return Search(form, tol, self.clock, parent=self)

    def start_from(self, z: Array) -> None:
        """Remember the start, and take it as the incumbent if it is feasible."""
        self.start = z
        self.update_incumbent(z)

    def update_incumbent(self, z: Array, tolerance: float = 0) -> float:
        """Accept ``z`` if it is feasible and at most ``tolerance`` worse. Give its value."""
        z = self.form.rounded(z)
        value = self.form.value(z)
        to_beat = self.value - tolerance
        if self.is_above_bound:  # the incumbent must then violate a row slightly
            to_beat = min(to_beat, self.bound - self.allowance)
        if value >= to_beat and self.form.primal_residual(z) <= FEASIBLE_IN_ENGINES:
            self.z, self.value = z, value
        return value

    def update_dual(self, dual: Dual, z: Array, tolerance: float = 0) -> None:
        """Keep ``dual`` if the bound that it proves is no more than ``tolerance`` worse."""
        z = np.clip(z, self.form.lower, self.form.upper)
        bound = dual_bound.bound(self.form, dual, z)
        if bound < np.inf and bound <= self.bound + tolerance:
            self.bound, self.proof, self.dual = bound, Proof(dual, z), dual

    def check_for_ray(self, z: Array) -> None:
        """Raise Unbounded if the direction from the origin to ``z`` is an unbounded ray."""
        recession, direction = self.form.recession_problem(), self.form.project_on_recession_cone(z)
        for noise in (RAY_CUTOFF, *LP_RAY_NOISE):
            ray = np.where(np.abs(direction) > noise * np.abs(direction).max(), direction, 0)
            if dual_bound.is_ray(recession, ray):
                raise Unbounded(ray)

    def update_bound(self, bound: float) -> None:
        """Accept a bound without a certificate, as the MIP solver gives, if it is tighter."""
        self.bound = min(self.bound, bound)

    def replace(self, other: "Search") -> None:
        """Take over the incumbent and the bound of a subsearch on the same form."""
        self.z, self.value = other.z, other.value
        self.bound, self.proof, self.dual = other.bound, other.proof, other.dual

    def leave_dual(self, dual: Dual | None) -> None:
        """Leave a dual as a warm start for the next engine."""
        self.last_dual = dual

    def remember_optimum(self) -> None:
        """Leave a proved optimum for the next problem of a series."""
        if self._earlier and self.done and self.z is not None and self.dual is not None:
            self._earlier.remember(self.form, self.z, self.dual)

    def adopt(self, fixed: "Search") -> None:
        """Take the incumbent and prices of a subsearch with fixed integers, if it is as good."""
        if fixed.z is None:
            return
        self.update_incumbent(fixed.z, tolerance=fixed.tol * fixed.gap_scale)
        if self.z is not None and np.array_equal(self.z, fixed.z):
            self.dual = fixed.dual

    @property
    def gap_scale(self) -> float:
        """The denominator of the relative gap.

        It is at most the reported gap's max(1, |value|). It is less when small units or a large
        offset would make that gap too easy to reach.
        """
        return self.gap_scale_at(self.value)

    def gap_scale_at(self, value: float) -> float:
        """Give the :attr:`gap_scale` that this value would bring."""
        reported = max(1, abs(self.form.user_value(value))) / abs(self.form.objective_scale)
        return min(reported, max(SMALLEST_VALUE, abs(value)))

    @property
    def allowance(self) -> float:
        """The error in the value that one subproblem may leave."""
        return self.tol * SUBPROBLEM_SHARE * self.gap_scale

    @property
    def rounding(self) -> float:
        """A difference of values that is too small to choose between points by."""
        return min(SAME_VALUE, self.tol / 10) * self.gap_scale

    @property
    def gap(self) -> float:
        """The optimality gap: (bound - value) / :attr:`gap_scale`."""
        return np.inf if self.z is None else max(0, self.bound - self.value) / self.gap_scale

    @property
    def done(self) -> bool:
        """Whether the incumbent is proved optimal."""
        return self.gap <= GAP_MARGIN * self.tol and not self.overshoots

    @property
    def is_above_bound(self) -> bool:
        """Whether the value is above the bound by more than :attr:`rounding`."""
        return self.z is not None and self.value > self.bound + self.rounding

    @property
    def overshoots(self) -> bool:
        """Whether the value exceeds the bound by more than the tolerance, so that one is wrong."""
        excess = self.value - self.bound
        return self.z is not None and excess > max(self.tol, OVERSHOOT) * self.gap_scale

    def restart(self) -> None:
        """Forget the incumbent and the bound, which would block more accurate ones."""
        self.z, self.value, self.bound, self.proof = None, -np.inf, np.inf, None

    def show(self) -> None:
        """Update the progress bar, which is that of the outermost search."""
        if self._parent is not None:
            self._parent.show()
        elif self._progress is not None:
            self._progress.show(self.clock.elapsed, self.gap, self.tol)

    def tick(self) -> None:
        """Show the progress, and raise Stop if the solve must end."""
        self.show()
        self.clock.check()

    def record(self, engine: str) -> None:
        """Add a round to the history."""
        value, bound = self.form.user_value(self.value), self.form.user_value(self.bound)
        self.history.append(Round(engine, value, bound))
