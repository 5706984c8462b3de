"""A tune's spectrum, as a table of centroids or as ChemStation's evaluation report."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from analysis.importers.chemstation.quant_report import HEADER
from analysis.importers.export import measurement
from analysis.importers.peak_rows import positions
from lims.core.plain.numbers import NumberStyle, Unreadable, marks_shown
from lims.core.plain.problems import Place, Refusal
from lims.core.plain.sheets import Document, read_document
from lims.core.plain.text import say
from lims.core.plain.times import read_time

HEADINGS = {
    "mz": ["m/z", "mz", "Mass", "Target Mass", "X(Thomsons)", "质荷比", "质量数", "目标质量"],
    "abundance": [
        "Raw Abn",
        "Raw Abund",
        "Abundance",
        "Abund",
        "Intensity",
        "Absolute Intensity",
        "Y(Counts)",
        "丰度",
        "原始丰度",
        "强度",
    ],
}
NUMBER = r"\d+(?:\.\d+)?"
# Target mass, relative to, lower and upper limit, relative and raw abundance, verdict.
REPORT_ROW = re.compile(
    rf"[|\s]*(\d+)[|\s]+\d+(?:[|\s]+{NUMBER}){{3}}[|\s]+({NUMBER})[|\s]+(?:PASS|FAIL|通过|失败|合格|不合格)\W*", re.I
)
HEADINGS_WITHIN = 30


@dataclass(frozen=True)
class TuneFile:
    """A report lists chosen masses only. In a whole spectrum, a mass that is not listed is absent."""

    spectrum: tuple[tuple[int, float], ...]
    is_whole: bool
    acquired: datetime | None = None


def nominal_masses(centroids: Mapping[float, float]) -> tuple[tuple[int, float], ...]:
    summed: dict[int, float] = defaultdict(float)
    for mz, abundance in centroids.items():
        summed[math.floor(mz + 0.5)] += abundance
    return tuple(sorted(summed.items()))


def read_tune(data: bytes, file: str) -> TuneFile:
    document = read_document(data, file)
    if found := _report(document) or _table(document):
        return found
    raise Refusal(Place(file).problem(say("this is neither a tune report nor a table of m/z and abundance")))


def is_tune(document: Document) -> bool:
    with suppress(Refusal):
        return bool(_report(document) or _table(document))
    return False


def _report(document: Document) -> TuneFile | None:
    lines = document.text.split("\n")
    if not (rows := [match for line in lines if (match := REPORT_ROW.fullmatch(line))]):
        return None
    acquired = None
    for match in filter(None, map(HEADER["acquired"].fullmatch, lines)):
        with suppress(Unreadable):
            acquired = read_time(match[1])
    return TuneFile(tuple(sorted({int(row[1]): float(row[2]) for row in rows}.items())), False, acquired)


def _table(document: Document) -> TuneFile | None:
    for sheet in document.sheets:
        for at, header in enumerate(sheet[:HEADINGS_WITHIN]):
            if len(columns := positions(header, HEADINGS)) < len(HEADINGS):
                continue
            lines = sheet[at + 1 :]
            masses, abundances = ([line[columns[name]] for line in lines] for name in HEADINGS)
            marks = document.decimal_marks(marks_shown(masses, small=True) | marks_shown(abundances))
            mz_style, style = NumberStyle.of(masses, marks), NumberStyle.of(abundances, marks)
            centroids: dict[float, float] = {}
            for line, mass, abundance in zip(lines, masses, abundances, strict=True):
                mz = measurement(mass, mz_style, line.place, "m/z")
                found = measurement(abundance, style, line.place, header[columns["abundance"]])
                if not mz or found is None or mz in centroids:
                    raise Refusal(line.place.problem(say("this row needs an m/z of its own, and an abundance")))
                centroids[mz] = found
            listed_only = "target" in header[columns["mz"]].casefold() or "目标" in header[columns["mz"]]
            return TuneFile(nominal_masses(centroids), not listed_only) if centroids else None
    return None
