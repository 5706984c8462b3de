"""A number that the product shows, with how it came about."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from lims.core.plain.text import Text
from methods.engine.trail import Step

NOT_DETECTED = "ND"


class Key(NamedTuple):
    """`part` is results, totals, controls, recoveries or amounts; the subject of an amount is its injection."""

    part: str
    subject: str
    compound: str


@dataclass(slots=True)
class Figure:
    key: Key
    unit: str
    steps: tuple[Step, ...]
    value: float | None = None
    reason: Text | None = None
    reported: str | None = None
    mdl: Decimal | None = None
    loq: Decimal | None = None
    injections: tuple[str, ...] = ()
    blank_corrected: bool = False
    diluted: bool = False
    manual: bool = False
    vendor_amount: float | None = None

    @property
    def detected(self) -> bool:
        return self.reported not in (None, NOT_DETECTED)

    @property
    def uncorrected(self) -> float:
        """A result before any field blank was subtracted."""
        return next(step.term.value for step in self.steps if step.term and step.symbol == "ρ")
