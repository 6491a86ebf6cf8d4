"""The ``fuzzylp`` command: arguments and printing only."""

from .commands import main

__all__ = ["main"]
