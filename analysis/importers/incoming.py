"""Several exports as one list of injections, with the calibration tables they carry turned into injections too."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from decimal import Decimal

from analysis.importers.export import Export, ExportedInjection, ExportedPeak, StandardPoint
from lims.core.plain.problems import Refusal
from lims.core.plain.text import say


@dataclass
class Incoming:
    stated: ExportedInjection
    acquired: datetime | None = None
    peaks: dict[str, ExportedPeak] = field(default_factory=dict)
    only_in_table: bool = False

    @property
    def name(self) -> str:
        return self.stated.name

    @property
    def dilution(self) -> Decimal | None:
        stated = self.stated.dilution
        return Decimal(f"{stated:.12g}") if stated and stated > 1 else None


def gather(exports: list[Export], date_order: str = "") -> list[Incoming]:
    found: dict[str, Incoming] = {}
    for export in exports:
        for stated in export.injections:
            incoming = found.setdefault(stated.name, Incoming(replace(stated)))
            incoming.acquired = incoming.acquired or export.time_of(stated, date_order)
            for attribute in ("sample", "type", "level", "dilution"):
                setattr(incoming.stated, attribute, getattr(incoming.stated, attribute) or getattr(stated, attribute))
        _add_peaks(found, export.peaks)
    _require_one_ion(peak for export in exports for peak in export.peaks)
    for export in exports:
        levels: dict[tuple[str, str], list[StandardPoint]] = defaultdict(list)
        for point in export.points:
            levels[point.level, point.injection].append(point)
        for points in levels.values():
            _add_level(found, export, points)
    return sorted(found.values(), key=lambda incoming: incoming.acquired or datetime.min)


def _require_one_ion(peaks: Iterable[ExportedPeak]) -> None:
    """An area on one ion means nothing on the curve of another."""
    first: dict[str, ExportedPeak] = {}
    for peak in (peak for peak in peaks if peak.mz and peak.area):
        other = first.setdefault(peak.compound, peak)
        if abs((peak.mz or 0) - (other.mz or 0)) > 0.5:
            cause = say(
                "{compound} is quantified on m/z {mz} here, but on {other} in {place}",
                compound=peak.compound,
                mz=peak.mz,
                other=other.mz,
                place=other.place.text,
            )
            raise Refusal(peak.place.problem(cause))


def _agree(first: float | None, second: float | None) -> bool:
    """One report rounds areas to whole counts, and another does not."""
    return math.isclose(first or 0, second or 0, abs_tol=0.51)


def _add_peaks(found: dict[str, Incoming], peaks: Iterable[ExportedPeak]) -> None:
    for peak in peaks:
        if (known := found[peak.injection].peaks.setdefault(peak.compound, peak)) is peak:
            continue
        if known.measured and peak.measured and not _agree(known.area, peak.area):
            what = f"{peak.injection}, {peak.compound}"
            raise Refusal(
                peak.place.problem(say("{what} has another area in {place}", what=what, place=known.place.text))
            )
        if (peak.measured, len(peak.qualifiers)) > (known.measured, len(known.qualifiers)):
            found[peak.injection].peaks[peak.compound] = peak


def _add_level(found: dict[str, Incoming], export: Export, points: list[StandardPoint]) -> None:
    first = points[0]
    kind = "check" if first.is_check else "calibration"
    real = found.get(first.injection)
    claimed = real and real.stated.level not in ("", first.level)
    if (
        real
        and not claimed
        and all(_agree(p.area, real.peaks[p.compound].area) for p in points if p.compound in real.peaks)
    ):
        real.stated.type, real.stated.level = real.stated.type or kind, first.level
        for point in (point for point in points if point.compound in real.peaks):
            peak = real.peaks[point.compound]
            real.peaks[point.compound] = replace(peak, expected=point.amount, unit=peak.unit or point.unit)
        return
    if first.is_check:
        return
    name = f"{first.injection} [{first.level}]".strip()
    stated = ExportedInjection(name=name, place=first.place, type=kind, level=first.level)
    found.setdefault(name, Incoming(stated, only_in_table=True))
    ions = {peak.compound: peak.mz for peak in export.peaks}
    _add_peaks(
        found,
        (
            ExportedPeak(
                injection=name,
                compound=point.compound,
                place=point.place,
                area=point.area,
                mz=ions.get(point.compound),
                expected=point.amount,
                unit=point.unit,
            )
            for point in points
        ),
    )
