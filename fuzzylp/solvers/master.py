"""The linear program that stands in for the objective: each term replaced by its cuts so far."""

from typing import NamedTuple

import numpy as np

from .. import numeric
from .._checks import Array, Indices
from ..fuzzy.storage import Pattern
from .certificate import Dual
from .form import Form
from .highs import LinearProgram
from .search import Search

#: How far to either side of the dual's level to cut, as a share of its distance to the crossing.
BRACKET = 0.2


class Vertex(NamedTuple):
    z: Array
    penalties: Array  #: what the cuts make of each term
    dual: Dual


class Master:
    """Maximise c·z - Σ θ, with θₖ >= 0 and above each cut of term k."""

    def __init__(self, form: Form, search: Search) -> None:
        self.form = form
        self.lp = LinearProgram(form, form.c, search)
        size = len(form.terms)
        # Devex pricing: the default recomputes its weights whenever rows are added.
        self.lp.set(simplex_dual_edge_weight_strategy=1)
        # A large penalty is shared between θ's cost and its entries, so that neither is extreme.
        full = form.slopes(np.ones(size)).sum(axis=0)
        self._theta = np.where(full > 1, np.sqrt(full), full)
        self.lp.add_columns(-self._theta, np.zeros(size), np.full(size, np.inf))
        self.term: Indices = np.zeros(0, np.intp)
        self.level: Array = np.zeros(0)
        self.add(np.arange(size), np.ones(size))

    def add(self, terms: Indices, levels: Array) -> None:
        """Add each term's cut for "violated up to this level"."""
        form = self.form
        slopes = np.array(numeric.slopes(form.p[terms], form.q[terms], levels))
        price = slopes.sum(axis=0)
        # Divided by its price, a cut is in the row's own units however small the level is.
        (columns, starts, shape), data = form.terms.blend(terms, slopes / price)
        columns = np.insert(columns, starts[1:], form.c.size + terms)
        data = np.insert(data, starts[1:], -self._theta[terms] / price)
        pattern = Pattern(columns, starts + np.arange(starts.size), shape)
        ceiling = (form.terms.limit[:, terms] * slopes / price).sum(axis=0)
        self.lp.add_rows(pattern, data, np.full(terms.size, -np.inf), ceiling)
        self.term, self.level = np.append(self.term, terms), np.append(self.level, levels)

    def add_dual(self, dual: Dual | None) -> None:
        """Add the cuts of ``dual``, after which the LP proves its bound too."""
        if dual is not None:
            terms = np.flatnonzero((dual.levels > 1e-12) & (dual.levels < 1) & ~self.form.flat)
            self.add(terms, dual.levels[terms])

    def vertex(self) -> Vertex | None:
        """The last run's solution, if it has one."""
        form, hard = self.form, len(self.form.hard)
        columns, duals = self.lp.solution()
        if columns is None:
            return None
        z = np.clip(columns[: form.c.size], form.lower, form.upper)
        duals = duals[: hard + self.term.size]
        paid = np.bincount(self.term, duals[hard:], len(form.terms))
        dual = Dual(numeric.level(form.p, form.q, paid), duals[:hard])
        return Vertex(z, columns[form.c.size :][: len(form.terms)] * self._theta, dual)

    def shortfall(self, vertex: Vertex) -> tuple[Array, Array]:
        """By how much the cuts underrate each term at ``vertex``, and the term's crossing."""
        form = self.form
        u, v = form.terms.residuals(vertex.z)
        t = numeric.crossing(u, v)
        true = numeric.integral(u, v, form.p, form.q, t)
        return np.where(form.flat, 0, true - np.maximum(vertex.penalties, 0)), t

    def refine(self, vertex: Vertex, allowance: float) -> bool:
        """Cut ``vertex`` off until ``allowance`` of error is left. False if nothing is left."""
        shortfall, t = self.shortfall(vertex)
        order = np.argsort(shortfall)
        wrong = order[(np.cumsum(np.maximum(shortfall[order], 0)) > allowance)]
        wrong = wrong[t[wrong] > 0]
        if not wrong.size:
            return False
        # The optimum's level is near the crossing if the rows pin it down, and near the dual's
        # level if the prices do. Cuts at both, and around the second, save most of the rounds.
        t, s = t[wrong], vertex.dual.levels[wrong]
        levels = np.concatenate([t, s + BRACKET * (t - s), s - BRACKET * (t - s)])
        terms = np.tile(wrong, 3)
        inside = (levels > 0) & (levels < 1)
        inside[: wrong.size] = True
        self.add(terms[inside], levels[inside])
        return True
