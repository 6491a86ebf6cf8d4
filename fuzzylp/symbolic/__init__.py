"""The derivation in SymPy: the one integral of the method, and what follows by substitution."""

from .appendix import appendix_b
from .exact import objective, rational
from .kernel import (
    alpha,
    crossing,
    epsilon,
    gradient,
    hessian,
    integral,
    level,
    p,
    penalty,
    q,
    residual,
    smoothed_integrand,
    t,
    u,
    v,
    weight,
)

__all__ = [
    "alpha",
    "appendix_b",
    "crossing",
    "epsilon",
    "gradient",
    "hessian",
    "integral",
    "level",
    "objective",
    "p",
    "penalty",
    "q",
    "rational",
    "residual",
    "smoothed_integrand",
    "t",
    "u",
    "v",
    "weight",
]
