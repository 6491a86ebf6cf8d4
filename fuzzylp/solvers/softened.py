"""Hard rows as crisp penalties. Above the rows' multipliers, those leave the optimum alone."""

from dataclasses import replace

import numpy as np

from .._checks import Array
from .certificate import Dual
from .form import Form


class Softened:
    """``form`` has no hard rows, and penalties well above the ``multipliers`` expected of them."""

    def __init__(self, original: Form, multipliers: Array) -> None:
        hard = original.hard
        weight = 4 * np.abs(multipliers) + np.abs(multipliers).sum() / max(1, len(hard)) + 1
        # An equality's kink is symmetric: twice the weight above it, less a linear term.
        self._tilt = np.where(original.equal, weight, 0)
        self.weight = weight + self._tilt
        self.form = original
        if len(hard):
            kinks = replace(hard, data=hard.data[[0, 0]], limit=hard.limit[[0, 0]])
            self.form = replace(
                original,
                c=original.c + hard.back(self._tilt),
                terms=original.terms.joined(kinks),
                p=np.append(original.p, self.weight),
                q=np.append(original.q, self.weight),
                hard=hard.take(np.zeros(0, np.intp)),
                equal=original.equal[:0],
            )

    def levels(self, dual: Dual) -> Array:
        """A dual of the original form as levels of this one."""
        return np.append(dual.levels, np.clip((dual.multipliers + self._tilt) / self.weight, 0, 1))

    def dual(self, levels: Array) -> Dual:
        """The reverse of :meth:`levels`."""
        own, added = np.split(levels, [levels.size - self.weight.size])
        return Dual(own, added * self.weight - self._tilt)
