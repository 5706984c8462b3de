"""How numbers and times are written for people."""

from datetime import datetime
from decimal import Decimal

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def figure(value: float, digits: int = 6) -> str:
    """A working value to so many significant digits; whole digits are all kept."""
    if "e" not in (plain := f"{value + 0.0:.{digits}g}"):
        return plain
    if value and not 1e-7 <= abs(value) < 1e15:
        return scientific(f"{value:.{digits}G}")
    if abs(value) >= 10**digits:
        return f"{value:.0f}"
    return f"{Decimal(plain):f}"


def scientific(reported: str) -> str:
    """`1.23E+3` as `1.23×10³`; anything else as it is."""
    mantissa, mark, exponent = reported.partition("E")
    return f"{mantissa}×10{str(int(exponent)).translate(SUPERSCRIPTS)}" if mark else reported


def with_unit(number: str, unit: str) -> str:
    return f"{number} {unit}".rstrip()


def clock(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M:%S}" if moment.second else f"{moment:%Y-%m-%d %H:%M}"
