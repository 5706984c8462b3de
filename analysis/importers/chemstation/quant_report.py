"""The quantitation report, `epatemp.txt`, in English or Chinese."""

import re
from collections.abc import Iterator

from analysis.importers.export import Export, ExportedInjection, ExportedPeak, injection_name, remark
from lims.core.plain.numbers import NumberStyle
from lims.core.plain.problems import Place, Refusal
from lims.core.plain.sheets import Document
from lims.core.plain.text import say

LABELS = {
    "file": "Data File|数据文件",
    "acquired": "Acq On|采集(?:时间|日期)?|进样时间",
    "sample": "Sample|样品(?:名称?)?",
}
HEADER = {
    name: re.compile(rf"\s*(?:{labels})\s*[:：] *(.*?)(?:\s+(?:Vial|Operator|Inst|样品瓶|操作者|仪器)\s*[:：].*)?\s*")
    for name, labels in LABELS.items()
}
MULTIPLIER = re.compile(r"(?:Multiplier|Multiplr|乘积因子|倍增因子)\s*[:：]\s*(\d+(?:[.,]\d+)?)")
TITLE = re.compile(r"Quantitation Report|定量报告|Quant Method|定量方法")
NUMBERED = re.compile(r"\s*(\d+)[)\]]\s")
NUMBER = r"-?\d+(?:[.,]\d+)?(?:[eE][+-]?\d+)?"
# Names hold spaces and digits, so the row is pinned from the right.
ROW = re.compile(
    rf"""\s*\d+[)\]]\s+(?P<name>\S.*?)\s*(?<![\d,])(?P<rt>\d+[.,]\d{{2,3}})f?\s+
    (?:(?P<ion>\d+(?:[.,]\d+)?|TIC)\+?\s+)?
    (?P<area>\d+(?:[.,]\d+[eE]\+?\d+)?)(?P<manual>m)?\+?\s+
    (?:(?P<verdict>N\.\s?D\.|Below\s+Cal|No\s+Calib|未检出|未检测到|低于校[正准]\w*|[无未]校[正准]\w*)(?P<deleted>\s+d)?
      |(?P<amount>{NUMBER})(?![\d.,])\s*(?P<unit>[^\s\d\#-][^\s\#]*(?:\ [^\s\d\#-][^\s\#]*)?)?)
    \s*(?P<mark>\#)?\s*(?P<last>{NUMBER})?\s*""",
    re.VERBOSE,
)
INTERNAL_SECTION = re.compile(r"\s*(?:Internal Standards|内标)")
OTHER_SECTION = re.compile(r"\s*(?:Target Compounds|System Monitoring Compounds|目标化合物|系统监[测控]化合物|替代物)")


def read(document: Document) -> Export | None:
    lines = document.text.split("\n")
    if not TITLE.search(document.text[:3000]) or not any(map(HEADER["file"].fullmatch, lines[:30])):
        return None
    export = Export(file=document.file, format="chemstation-report", encoding=document.encoding)
    for injection, rows in _reports(document.file, lines):
        export.injections.append(injection)
        internal = ""
        # A compound is quantified against the last internal standard numbered before it.
        for _, peak in sorted(rows, key=lambda row: row[0]):
            internal = peak.compound if peak.is_internal else internal
            peak.internal = "" if peak.is_internal else internal
        export.peaks += [peak for _, peak in rows]
    return export


def _reports(file: str, lines: list[str]) -> Iterator[tuple[ExportedInjection, list[tuple[int, ExportedPeak]]]]:
    injection: ExportedInjection | None = None
    rows: list[tuple[int, ExportedPeak]] = []
    in_internals = False
    for number, line in enumerate(lines, 1):
        place = Place(file, number)
        if match := HEADER["file"].fullmatch(line):
            # A long report repeats its heading on each page.
            if injection is None or injection.name != injection_name(match[1]):
                if injection:
                    yield injection, rows
                injection, rows = ExportedInjection(name=injection_name(match[1]), place=place), []
        elif injection is None:
            continue
        elif numbered := NUMBERED.match(line):
            rows.append((int(numbered[1]), _peak(line, place, injection.name, in_internals)))
        elif match := HEADER["acquired"].fullmatch(line):
            injection.acquired, injection.place = match[1], place
        elif match := HEADER["sample"].fullmatch(line):
            injection.sample = match[1]
        elif match := MULTIPLIER.search(line):
            injection.dilution = _number(match[1])
        elif INTERNAL_SECTION.match(line) or OTHER_SECTION.match(line):
            in_internals = bool(INTERNAL_SECTION.match(line))
    if injection:
        yield injection, rows


def _number(text: str | None) -> float | None:
    """ChemStation never groups thousands."""
    return remark((text or "").replace(",", "."), NumberStyle())


def _peak(line: str, place: Place, injection: str, is_internal: bool) -> ExportedPeak:
    # An amount with no ion before it is a row cut short, whose ion would be read as its area.
    if not (row := ROW.fullmatch(line)) or (row["amount"] and not row["ion"] and not row["unit"]):
        raise Refusal(place.problem(say("this compound's row cannot be read: {row}", row=" ".join(line.split())[:90])))
    area = None if row["deleted"] else _number(row["area"]) or None
    qvalue = _number(row["last"]) if (row["last"] or "").isdigit() else None
    rejected = row["mark"] or (area and re.match(r"N\.|未检", row["verdict"] or ""))
    return ExportedPeak(
        injection=injection,
        compound=row["name"],
        place=place,
        area=area,
        rt_min=_number(row["rt"]) if area else None,
        mz=_number(row["ion"]),
        manual=bool(row["manual"]),
        vendor_amount=_number(row["amount"]),
        unit=row["unit"] or "",
        ions_ok=False if rejected else (True if qvalue is not None else None),
        qvalue=qvalue,
        is_internal=is_internal,
    )
