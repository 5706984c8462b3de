from datetime import datetime, timedelta
from decimal import Decimal

from lims.core.plain.text import Text, say
from methods.engine.method import Method


def next_deadline(
    method: Method, end: datetime, storage_c: Decimal | None, extracted: datetime | None = None
) -> tuple[datetime, Text] | None:
    """The earliest holding time still running, and what must be done by then."""
    if not (settings := method.rules.holding_time):
        return None
    if (days := settings.days_to_extraction(storage_c)) and not extracted:
        return end + timedelta(days=days), say("Extraction")
    since = extracted if days and extracted else end
    if settings.reactive_days:
        return since + timedelta(days=settings.reactive_days), say("Analysis of the reactive compounds")
    return since + timedelta(days=settings.analysis_days), say("Analysis")
