"""Widgets for JupyterLab. :mod:`fuzzylp.plots` has the static counterpart of each."""

from .explorer import Explorer
from .number import NumberEditor
from .stepper import Stepper
from .tradeoff import TradeOff
from .whatif import WhatIf

__all__ = ["Explorer", "NumberEditor", "Stepper", "TradeOff", "WhatIf"]
