"""What every form shares."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from pathlib import PurePosixPath
from typing import Any

from django import forms
from django.conf import settings
from django.http import HttpRequest

from lims.core.plain.digits import clock
from lims.core.plain.numbers import Unreadable
from lims.core.plain.problems import Forbidden, Refusal
from lims.core.plain.text import Text, say
from lims.core.plain.times import read_time


def options(labels: Mapping[str, Text]) -> list[tuple[str, Any]]:
    return list(labels.items())


def posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


@contextmanager
def refusals_on(form: forms.BaseForm) -> Iterator[None]:
    """Show an action's refusal on the form, which keeps what was typed."""
    try:
        yield
    except Forbidden:
        raise
    except Refusal as refusal:
        for problem in refusal.shown:
            form.add_error(None, str(problem))


def uploaded(request: HttpRequest) -> list[tuple[str, bytes]]:
    files = request.FILES.getlist("files")
    if not files:
        raise Refusal(say("Choose a file first."))
    if sum(file.size or 0 for file in files) > settings.LARGEST_UPLOAD:
        raise Refusal(say("At most {size} MB can be uploaded at a time.", size=settings.LARGEST_UPLOAD >> 20))
    return [(PurePosixPath(file.name or "file").name, file.read()) for file in files]


class LocalTimeField(forms.Field):
    """A date and time on the laboratory's clock, typed or pasted in any unambiguous form."""

    widget = forms.TextInput({"placeholder": "YYYY-MM-DD hh:mm", "autocomplete": "off"})

    def prepare_value(self, value: object) -> object:
        return clock(value) if isinstance(value, datetime) else value

    def to_python(self, value: object) -> datetime | None:
        try:
            return read_time(str(value)) if value else None
        except Unreadable as error:
            raise forms.ValidationError(str(error.cause)) from None
