"""The one error that users see: what is wrong, and where."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from lims.core.plain.text import Text, joined, say

MOST_SHOWN = 25


@dataclass(frozen=True, slots=True)
class Place:
    file: str = ""
    row: int | None = None

    @property
    def text(self) -> Text:
        return say("{file}, row {row}", file=self.file, row=self.row) if self.row else Text.same(self.file)

    def problem(self, cause: Text) -> Text:
        return joined([self.text, cause], ": ", "：") if self.file else cause

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Put this place before whatever is refused in the block."""
        try:
            yield
        except Refusal as refusal:
            raise Refusal(*map(self.problem, refusal.problems)) from None


NOWHERE = Place()


class Refusal(Exception):
    """Input or a request that cannot be taken. Nothing has been changed."""

    def __init__(self, *problems: Text) -> None:
        distinct = list(dict.fromkeys(problems))
        super().__init__(*distinct)
        self.problems = distinct

    @property
    def shown(self) -> list[Text]:
        more = len(self.problems) - MOST_SHOWN
        return self.problems[:MOST_SHOWN] + ([say("and {count} more", count=more)] if more > 0 else [])

    def __str__(self) -> str:
        return re.sub(r"[\x00-\x09\x0b-\x1f\x7f]", "\ufffd", "\n".join(map(str, self.shown)))


class Forbidden(Refusal):
    """The person lacks the role."""


def refuse_any(problems: Iterable[Text]) -> None:
    if found := list(problems):
        raise Refusal(*found)


@contextmanager
def collecting(problems: list[Text]) -> Iterator[None]:
    """Note a refusal and go on, so that one attempt reports every bad row."""
    try:
        yield
    except Refusal as refusal:
        problems.extend(refusal.problems)
