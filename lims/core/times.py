"""The database keeps instants; batches and their folders speak the laboratory's local time."""

from datetime import datetime
from typing import TypeVar

from django.utils import timezone

T = TypeVar("T")


def to_local(value: T) -> T | datetime:
    return timezone.make_naive(value) if isinstance(value, datetime) else value


def to_stored(value: T) -> T | datetime:
    return timezone.make_aware(value) if isinstance(value, datetime) else value
