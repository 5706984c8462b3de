"""A limit, with its ends included (`min`, `max`) or not (`above`, `below`)."""

import operator
from decimal import Decimal
from functools import cached_property, lru_cache
from math import inf
from typing import Self

from pydantic import BaseModel, ConfigDict, model_validator

from lims.core.plain.digits import figure, with_unit
from lims.core.plain.text import Text, say
from methods.engine.rounding import settled

ENDS = {"min": ("≥", operator.ge), "above": (">", operator.gt), "max": ("≤", operator.le), "below": ("<", operator.lt)}


class Part(BaseModel):
    """A part of a method definition. An unknown key is a mistake, never ignored."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class Limit(Part):
    min: float | None = None
    above: float | None = None
    max: float | None = None
    below: float | None = None

    @model_validator(mode="after")
    def _can_be_met(self) -> Self:
        lows = [end for end in (self.min, self.above) if end is not None]
        highs = [end for end in (self.max, self.below) if end is not None]
        if not (lows or highs) or len(lows) > 1 or len(highs) > 1:
            raise ValueError(say("a limit has a lower end (min or above), an upper end (max or below), or both"))
        if lows and highs and lows[0] > highs[0]:
            raise ValueError(say("the lower end is above the upper end"))
        return self

    @classmethod
    @lru_cache(maxsize=256)
    def around_zero(cls, width: float) -> "Limit":
        return cls(min=-width, max=width)

    @classmethod
    @lru_cache(maxsize=256)
    def up_to(cls, most: float) -> "Limit":
        return cls(max=most)

    @cached_property
    def ends(self) -> dict[str, float]:
        return {name: end for name in ENDS if (end := getattr(self, name)) is not None}

    def holds(self, value: float) -> bool:
        low, high = self._surely
        return low < value < high or all(ENDS[name][1](settled(value), settled(end)) for name, end in self.ends.items())

    @cached_property
    def _surely(self) -> tuple[float, float]:
        """So far inside that no rounding to 4 digits or more matters. Nearly every value is."""
        low = next((end for end in (self.min, self.above) if end is not None), None)
        high = next((end for end in (self.max, self.below) if end is not None), None)
        return -inf if low is None else low + abs(low) / 500, inf if high is None else high - abs(high) / 500

    def times(self, factor: float) -> "Limit":
        return Limit(**{name: end * factor for name, end in self.ends.items()})

    @cached_property
    def _written(self) -> str:
        if self.min is not None and self.max is not None:
            return f"± {figure(self.max, 4)}" if self.min == -self.max else f"{figure(self.min)}–{figure(self.max)}"
        return ", ".join(f"{ENDS[name][0]} {figure(end)}" for name, end in self.ends.items())

    def describe(self, unit: str = "") -> str:
        return with_unit(self._written, unit)

    def rules_out(self, what: Text, value: float | Decimal, unit: str = "") -> Text | None:
        """Why the value is impossible, if it is outside this range."""
        if self.holds(float(value)):
            return None
        return say("{what} cannot be {value}; it must be {limit}", what=what, value=value, limit=self.describe(unit))

    def show(self, value: float) -> str:
        """The value with enough digits that 20.0004 does not seem to meet a limit of 20."""
        if self._surely[0] < value < self._surely[1]:
            return figure(value, 4)
        verdict = self.holds(value)
        return figure(value, next((n for n in range(4, 12) if self.holds(float(f"{value:.{n}g}")) == verdict), 12))
