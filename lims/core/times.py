"""The database keeps instants; batches and their folders speak the laboratory's local time."""

from datetime import date, datetime, time
from typing import TypeVar

from django.utils import timezone

T = TypeVar("T")


def local_now() -> datetime:
    return timezone.make_naive(timezone.now()).replace(second=0, microsecond=0)


def start_of(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time.min))


def to_local(value: T) -> T | datetime:
    return timezone.make_naive(value, timezone.get_default_timezone()) if isinstance(value, datetime) else value


def to_stored(value: T) -> T | datetime:
    return timezone.make_aware(value, timezone.get_default_timezone()) if isinstance(value, datetime) else value
