"""The grid of a batch's numbers."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from analysis import values
from lims.core.access import Request
from lims.core.plain.digits import figure, scientific
from lims.core.plain.text import joined, say
from methods.engine.vocabulary import GAS_STATES, INJECTION_ROLES, KINDS, RULE_TITLES
from qc.models import Evaluation
from qc.rules.checks import PASS, STATUSES
from qc.templatetags.qc import trail_query
from qc.views.parts import Context, evaluation_page

PARTS = {
    "results": say("Results"),
    "controls": say("Blanks and spikes"),
    "recoveries": say("Recoveries"),
    "amounts": say("Amounts as injected"),
}
CELL_FIELDS = ("part", "subject", "compound", "value", "unit", "mdl", "reported", "status", "flags", "not_assessed")
MORE_FIELDS = ("blank_corrected", "manual", "vendor_amount", "bearing")
VENDOR_TOLERANCE = 0.02


class Row(NamedTuple):
    subject: str
    note: object
    unit: str
    cells: SafeString


@evaluation_page("results", "qc/results.html")
def results(request: Request, evaluation: Evaluation) -> Context:
    batch = evaluation.batch
    present = set(evaluation.figures.values_list("part", flat=True).distinct())
    parts = {name: label for name, label in PARTS.items() if name in present}
    part = chosen if (chosen := request.GET.get("part")) in parts else next(iter(parts), "results")
    position = request.GET.get("check", "")[:9]
    marked = evaluation.verdicts.filter(position=position).first() if position.isdecimal() else None
    found = evaluation.figures.filter(part__in=[part, "totals"] if part == "results" else [part]).order_by("pk")
    by_subject: dict[str, dict[str, Any]] = {}
    for cell in found.values_list(*CELL_FIELDS, *MORE_FIELDS, named=True):
        by_subject.setdefault(cell.subject, {})[cell.compound] = cell
    present_columns = {name: cell for cells in by_subject.values() for name, cell in cells.items()}
    columns = [name for name in batch.method.compounds if name in present_columns]
    columns += [name for name in present_columns if name not in columns]
    samples = [preparation.sample for preparation in values.preparations_of(batch)]
    notes = {sample.name: KINDS[sample.kind] for sample in samples if sample.kind != "sample"}
    if part == "amounts":
        notes = {
            name: INJECTION_ROLES[role]
            for name, role in batch.injections.exclude(role="sample").values_list("name", "role")
        }
    url, mark = reverse("trail", args=[batch.code]), marked.position if marked else None
    rows = [
        Row(subject, notes.get(subject), next(iter(cells.values())).unit, _cells(url, map(cells.get, columns), mark))
        for subject, cells in by_subject.items()
    ]
    stack = {sample.matrix == "stack" for sample in samples}
    return {
        "parts": parts,
        "part": part,
        "columns": columns,
        "rows": rows,
        "marked": marked,
        "gas_state": None
        if batch.method.result.formula == "passive" or stack == {True}
        else GAS_STATES[batch.gas_state],
        "has_stack": True in stack,
        "statuses": {status: label for status, label in STATUSES.items() if status != PASS},
        "gaps": part == "results"
        and any(cell.value is None for cells in by_subject.values() for cell in cells.values()),
    }


def differs_from_vendor(value: float | None, vendor: float | None) -> bool:
    """Beyond 2 % and beyond the last digit that the vendor printed."""
    if value is None or vendor is None:
        return False
    last_digit = 10 ** -len(figure(vendor, 12).partition(".")[2]) if vendor % 1 else 0.01
    return not math.isclose(value, vendor, rel_tol=VENDOR_TOLERANCE, abs_tol=last_digit / 2)


def _cells(url: str, cells: Iterable[Any], mark: int | None) -> SafeString:
    # Built here, not in the template, which takes ten times as long over a thousand cells.
    return mark_safe("".join(_cell(url, cell, mark) if cell else "<td></td>" for cell in cells))


def _cell(url: str, cell: Any, mark: int | None) -> str:
    words = [RULE_TITLES.get(rule, rule) for rule in (*cell.flags, *cell.not_assessed)]
    below: object = f"<{cell.mdl}" if cell.reported == "ND" else ""
    if cell.vendor_amount is not None:
        below = f"{'≠' if differs_from_vendor(cell.value, cell.vendor_amount) else '≈'} {figure(cell.vendor_amount, 4)}"
    return format_html(
        '<td class="{}{}"><a href="{}?{}" title="{}"><b>{}</b><sup>{}</sup><small>{}</small>{}</a></td>',
        f"is-{cell.status}" + (" quiet" if cell.reported == "ND" else ""),
        " marked" if mark in cell.bearing else "",
        url,
        trail_query(cell.part, cell.subject, cell.compound),
        joined(words),
        scientific(cell.reported or "—"),
        ("m" if cell.manual else "") + ("b" if cell.blank_corrected else ""),
        below,
        format_html(
            '<em><span class="unseen">{} </span>{}{}</em>',
            STATUSES[cell.status],
            words[0],
            f" +{len(words) - 1}" if words[1:] else "",
        )
        if words
        else "",
    )
