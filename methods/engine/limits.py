"""A limit, with its ends included (`min`, `max`) or not (`above`, `below`)."""

import operator
from decimal import Decimal
from functools import cached_property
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
    def around_zero(cls, width: float) -> Self:
        return cls(min=-width, max=width)

    @cached_property
    def ends(self) -> dict[str, float]:
        return {name: end for name in ENDS if (end := getattr(self, name)) is not None}

    def holds(self, value: float) -> bool:
        return all(ENDS[name][1](settled(value), settled(end)) for name, end in self.ends.items())

    def times(self, factor: float) -> "Limit":
        return Limit(**{name: end * factor for name, end in self.ends.items()})

    def describe(self, unit: str = "") -> str:
        if self.min is not None and self.max is not None:
            if self.min == -self.max:
                return with_unit(f"± {figure(self.max, 4)}", unit)
            return with_unit(f"{figure(self.min)}–{figure(self.max)}", unit)
        return with_unit(", ".join(f"{ENDS[name][0]} {figure(end)}" for name, end in self.ends.items()), unit)

    def rules_out(self, what: Text, value: float | Decimal, unit: str = "") -> Text | None:
        """Why the value is impossible, if it is outside this range."""
        if self.holds(float(value)):
            return None
        return say("{what} cannot be {value}; it must be {limit}", what=what, value=value, limit=self.describe(unit))

    def show(self, value: float) -> str:
        """The value with enough digits that 20.0004 does not seem to meet a limit of 20."""
        verdict = self.holds(value)
        return figure(value, next((n for n in range(4, 12) if self.holds(float(f"{value:.{n}g}")) == verdict), 12))
