"""Appendix B's formulas, by substitution into the one integral."""

from functools import cache
from typing import NamedTuple

import sympy as sp

from .kernel import crossing, gradient, integral, p, q, t, u, v


class AppendixB(NamedTuple):
    """One row's share of Appendix B.

    The symbols are the corners A1..A4 of the row times x, a1..a4 of its entry in column j,
    B1..B4 of its limit and D1..D4 of its penalty, and the levels alpha_plus and alpha_minus.
    """

    symbols: dict[str, sp.Symbol]
    alpha_plus: sp.Expr  #: the pessimistic residual is positive below this level
    alpha_minus: sp.Expr  #: the optimistic residual is positive above this level
    penalty: sp.Expr  #: what the row takes from the expected midpoint
    slope: sp.Expr  #: the derivative of that by x_j


@cache
def appendix_b() -> AppendixB:
    """Derive the crossing levels, the value and the gradient for trapezoidal data."""
    A, a, B, D = (sp.symbols(f"{letter}1:5", real=True) for letter in "AaBD")
    plus, minus = sp.Symbol("alpha^+", real=True), sp.Symbol("alpha^-", real=True)
    worst = {u: A[3] - B[0], v: A[2] - B[1], p: D[3], q: D[2], t: plus}
    best = {u: A[1] - B[2], v: A[0] - B[3], p: D[1], q: D[0], t: 1 - minus}
    worst_slope = gradient().dot([a[3], a[2]]).subs(worst)
    best_slope = gradient().dot([a[1], a[0]]).subs(best)
    symbols = {str(symbol): symbol for symbol in (*A, *a, *B, *D)}
    return AppendixB(
        symbols={**symbols, "alpha_plus": plus, "alpha_minus": minus},
        alpha_plus=crossing().subs(worst),
        alpha_minus=sp.cancel(1 - crossing().subs(best)),
        penalty=(integral().subs(worst) + integral().subs(best)) / 2,
        slope=(worst_slope + best_slope) / 2,
    )
