"""The batch value, built from the database: the counterpart of reading a folder."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from analysis.models import Batch, Injection, Peak, Preparation
from lims.core.plain.problems import Place
from lims.core.plain.text import Text
from lims.core.times import to_local
from methods.engine import batch as value
from methods.engine.columns import INJECTION_COLUMNS, SAMPLE_COLUMNS
from methods.engine.vocabulary import OPTIONS
from sampling.models import Sample

BENCH_COLUMNS = SAMPLE_COLUMNS.keys() & {field.name for field in Preparation._meta.fields}
PEAK_COLUMNS = ("area", "rt_min", "manual", "vendor_amount", "vendor_ions_ok")


def preparations_of(batch: Batch) -> QuerySet[Preparation]:
    return batch.preparations.filter(removed=False).select_related("sample__parent").order_by("pk")


def injections_of(batch: Batch) -> QuerySet[Injection]:
    return batch.injections.select_related("preparation__sample").order_by("pk")


def holder(preparation: Preparation, column: str) -> Preparation | Sample:
    return preparation if column in BENCH_COLUMNS else preparation.sample


def sample_value(preparation: Preparation) -> value.Sample:
    sample = preparation.sample
    measured: dict[str, Any] = {name: to_local(getattr(holder(preparation, name), name)) for name in SAMPLE_COLUMNS}
    parent = sample.parent.name if sample.parent else ""
    facts = tuple((name, Text(en, zh)) for name, en, zh in sample.facts)
    return value.Sample(
        code=sample.name, kind=sample.kind, matrix=sample.matrix, parent=parent, facts=facts, **measured
    )


def injection_value(injection: Injection) -> value.Injection:
    measured: dict[str, Any] = {name: to_local(getattr(injection, name)) for name in INJECTION_COLUMNS}
    return value.Injection(
        name=injection.name,
        role=injection.role,
        level=injection.level,
        sample=injection.preparation.sample.name if injection.preparation else "",
        section=injection.section,
        spectrum=tuple((mz, float(abundance)) for mz, abundance in injection.spectrum),
        **measured,
    )


def peak_values(batch: Batch) -> tuple[value.Peak, ...]:
    peaks = Peak.objects.filter(injection__batch=batch, superseded=False).order_by("injection_id", "pk")
    return tuple(
        value.Peak(
            injection=row["injection__name"],
            compound=row["compound"],
            qualifiers=tuple(row["qualifiers"]),
            place=Place(row["file"], row["row"]),
            **{name: row[name] for name in PEAK_COLUMNS},
        )
        for row in peaks.values("injection__name", "compound", "qualifiers", "file", "row", *PEAK_COLUMNS)
    )


def outline(batch: Batch) -> value.Batch:
    """Everything but the peaks."""
    return value.Batch(
        method=batch.method,
        options=value.Options(**{name: getattr(batch, name) for name in OPTIONS}),
        samples=tuple(map(sample_value, preparations_of(batch))),
        injections=tuple(map(injection_value, injections_of(batch))),
        levels=tuple(value.Level(level=n, compound=name, amount=Decimal(amount)) for n, name, amount in batch.levels),
    )


def whole(batch: Batch) -> value.Batch:
    """The caller holds the write lock, so that no change falls between two queries."""
    batch.refresh_from_db()
    return replace(outline(batch), peaks=peak_values(batch))
