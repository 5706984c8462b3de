"""Numbers as files write them. Where `1,234` could be either of two values, nothing is guessed."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import filterfalse

from lims.core.plain.text import Text, say

EXPONENT = r"(?:[eE][+-]?\d{1,3})?"
WHOLE = re.compile(rf"[+-]?\d+{EXPONENT}")
WITH_MARK = {
    ".": re.compile(rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:,\d{{3}})+)\.\d*{EXPONENT}|[+-]?[1-9]\d{{0,2}}(?:,\d{{3}})+"),
    ",": re.compile(rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:\.\d{{3}})+),\d+{EXPONENT}|[+-]?[1-9]\d{{0,2}}(?:\.\d{{3}})+"),
}
PLAIN = re.compile(r"[0-9]{1,15}(\.[0-9]{1,20})?")
SPACED_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(?:[ '’]\d{3})+(?:[.,]\d+)?")
UNGROUPED = re.compile(r"[+-]?\d{4}")
OTHER_MARK = {".": ",", ",": "."}
SMALLEST, LARGEST = Decimal("1e-30"), Decimal("1e30")


class Unreadable(ValueError):
    def __init__(self, cause: Text) -> None:
        self.cause = cause


def _tidy(cell: str) -> str:
    if PLAIN.fullmatch(cell):
        return cell
    # Superscripts are left alone: NFKC would turn 10³ into 103.
    text = (
        "".join(c if c in "⁰¹²³⁴⁵⁶⁷⁸⁹" else unicodedata.normalize("NFKC", c) for c in cell)
        if not cell.isascii()
        else cell
    )
    text = text.strip().replace("−", "-")
    return re.sub("[ '’]", "", text) if SPACED_GROUPS.fullmatch(text) else text


@lru_cache(maxsize=2**14)
def _marks(text: str) -> frozenset[str]:
    """The decimal marks under which the text is a number."""
    if text.isdigit():
        return frozenset()
    return frozenset(mark for mark, pattern in WITH_MARK.items() if pattern.fullmatch(text) and re.search(r"\d", text))


def marks_shown(cells: Iterable[str], *, small: bool = False) -> set[str]:
    """The decimal marks that these cells prove. A `small` quantity, such as a retention time, has no thousands."""
    shown: set[str] = set()
    for text in map(_tidy, filterfalse(str.isdigit, cells)):
        if "." in shown and "," not in text and text.count(".") < 2:
            continue  # it could only prove the same again
        marks = _marks(text)
        if len(marks) == 1:
            shown |= marks
        elif marks and small:
            shown.add("," if "," in text else ".")
    return shown


@dataclass(frozen=True)
class NumberStyle:
    """How one column writes numbers: the marks that its file proves, and whether it may group thousands."""

    file_marks: frozenset[str] = frozenset(".")
    may_group: bool = False

    @classmethod
    def of(cls, column: Iterable[str], file_marks: Iterable[str]) -> "NumberStyle":
        cells, marks = [], frozenset(file_marks)
        for cell in map(_tidy, column):
            if UNGROUPED.match(cell):
                return cls(marks, may_group=False)
            cells.append(cell)
        # Among 1.415 and 1.272, a lone 1,317 is far more likely a slip than a thousand.
        mixed = {"." in cell for cell in cells if len(_marks(cell)) == 2} == {True, False}
        fractions = any(
            marks & _marks(cell) and len(_marks(cell)) == 1 and re.fullmatch(r"\d+[.,]\d+", cell) for cell in cells
        )
        return cls(marks, not (mixed or fractions))

    def _is_plain(self, cell: str) -> bool:
        return (plain := PLAIN.fullmatch(cell)) is not None and not (plain[1] and "," in self.file_marks)

    def read_float(self, cell: str) -> float:
        return float(cell if self._is_plain(cell) else self.read(cell))

    def read(self, cell: str) -> Decimal:
        if self._is_plain(cell):
            return Decimal(cell)
        text = _tidy(cell)
        if not WHOLE.fullmatch(text):
            marks = _marks(text)
            if not marks:
                raise Unreadable(say("“{value}” is not a number", value=cell[:60]))
            mark = next(iter(marks)) if len(marks) == 1 else self._decimal_mark(text)
            text = text.replace(OTHER_MARK[mark], "").replace(mark, ".")
        number = Decimal(text)
        if number and not SMALLEST < abs(number) < LARGEST:
            raise Unreadable(say("“{value}” is too large or too small to be a measurement", value=cell[:60]))
        return number

    def _decimal_mark(self, text: str) -> str:
        written = "," if "," in text else "."
        if self.file_marks == {written} or (written == "." and "," not in self.file_marks):
            return written
        if self.file_marks == {OTHER_MARK[written]} and self.may_group:
            return OTHER_MARK[written]
        raise Unreadable(
            say(
                "“{value}” could mean {decimal} or {thousands}; write it as one of those",
                value=text,
                decimal=text.replace(",", ".") + "0",
                thousands=text.replace(written, ""),
            )
        )
