"""Arrays of trapezoidal fuzzy numbers."""

from .array import Fuzzy
from .build import fuzzify, interval, trapezoidal, triangular

__all__ = ["Fuzzy", "fuzzify", "interval", "trapezoidal", "triangular"]
