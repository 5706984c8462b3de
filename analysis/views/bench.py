"""A batch at the bench: its steps, its instrument, its tests of media, and the printed sheet."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Q
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from analysis import values
from analysis.actions import runs, steps, studies
from analysis.models import Batch, Preparation, Standard, Study
from analysis.views.grids import NOTHING
from analysis.views.parts import batch_named
from lims.core.access import Request, allow
from lims.core.forms import posted, reason_field
from lims.core.grids import Grid, GridColumn, GridRow, shown
from lims.core.models import Equipment, User
from lims.core.pdf import pdf_response
from lims.core.plain.digits import with_unit
from lims.core.plain.problems import Refusal
from lims.core.plain.text import Text, joined, say
from lims.core.roles import ANALYST, LABORATORY
from lims.core.views.parts import form_page
from methods.engine.columns import SAMPLE_COLUMNS
from methods.engine.judgements import described
from methods.engine.measures import MEASURES
from methods.engine.requirements import Requirement, steps_of, takes_step
from sampling.fitness import entries, shortfalls

FORM = "analysis/form.html"
RECENTLY_EXPIRED = timedelta(days=60)  # still offered, so that a record can say what was really used


def _progress(batch: Batch, preparations: list[Preparation]) -> Iterator[dict[str, Any]]:
    ways = steps_of(batch.method.requirements)
    for key, step in ways.items():
        alike = {other for other, way in ways.items() if (way.group or other) == (step.group or key)}
        done = [
            {each.key for each in preparation.steps.all() if each.at}
            for preparation in preparations
            if takes_step(step, preparation.sample.matrix, preparation.sample.kind)
        ]
        if done:
            lacking = 0 if step.optional else sum(not keys & alike for keys in done)
            yield {
                "key": key,
                "step": step,
                "done": sum(key in keys for keys in done),
                "of": len(done),
                "lacking": lacking,
            }


def _studies(batch: Batch) -> Iterator[dict[str, Any]]:
    listed = Study.objects.filter(preparation__batch=batch, preparation__removed=False).order_by("pk")
    for study in listed.select_related("preparation__sample", "lot", "medium"):
        requirement, failures = batch.method.requirements[study.key], []
        if study.found and study.medium:
            failures = shortfalls(entries(batch.method, requirement, study.medium.matrices), study.found)
        elif study.found and not requirement.limits["limit_pg"].holds(float(study.found["limit_pg"])):
            failures = [Text.same(requirement.limits["limit_pg"].describe("pg"))]
        yield {"study": study, "title": requirement.title, "failures": failures, "subject": study.lot or study.medium}


@allow(read=LABORATORY)
def bench(request: Request, code: str) -> HttpResponse:
    batch = batch_named(code)
    context = {
        "batch": batch,
        "tab": "bench",
        "steps": list(_progress(batch, list(values.preparations_of(batch).prefetch_related("steps")))),
        "studies": list(_studies(batch)),
        "judgements": [
            (made, described(batch.method, values.judgement_value(made)))
            for made in batch.judgements.filter(withdrawn=False).order_by("pk")
        ],
        "measurable": studies.measurable(batch.method),
        "editable": request.user.has_role(ANALYST) and not batch.withdrawn,
    }
    return render(request, "analysis/bench.html", context)


def _columns(batch: Batch, step: Requirement, rows: list[GridRow]) -> Iterator[GridColumn]:
    def choices(name: str, offered: dict[str, str]) -> GridColumn:
        used = {row.values[name]: row.values[name] for row in rows if row.values.get(name)}
        return GridColumn(
            name, steps.LABELS[name], choices=NOTHING | {k: Text.same(v) for k, v in (used | offered).items()}
        )

    today = timezone.localdate()
    yield GridColumn("at", steps.LABELS["at"], "time")
    yield choices(
        "by", dict(User.objects.filter(is_active=True, roles__contains=[ANALYST]).values_list("username", "name"))
    )
    if step.adds:
        usable = (
            each
            for each in steps.solutions_for(batch, step.adds)
            if not each.recalled and today - each.valid_until < RECENTLY_EXPIRED
        )
        yield choices(
            "standard",
            {each.code: each.label + (f" · {say('Expired')}" if each.problems(today) else "") for each in usable},
        )
        yield GridColumn("volume_ul", steps.LABELS["volume_ul"], "number", "µL")
    for demand in step.demands:
        measure = MEASURES[demand.name]
        bounds = " / ".join(limit.describe(measure.unit) for limit in demand.limits)
        yield GridColumn(demand.name, measure.label, "number", bounds or measure.unit)
    equipment = Equipment.objects.filter(kind__in=("bench", "instrument"), retired_on=None).order_by("number")
    yield choices("equipment", {item.number: f"{item.number} {item.name}" for item in equipment})


def _rows(batch: Batch, key: str, step: Requirement) -> list[GridRow]:
    rows = []
    for preparation in steps.taking(batch, step):
        added = getattr(values.holder(preparation, step.adds), step.adds) if step.adds else None
        note = Text.same(with_unit(shown(added), batch.method.result.mass_unit)) if added else None
        rows.append(GridRow(str(preparation.pk), str(preparation), steps.cells_of(preparation, key, step), note))
    return rows


@allow(read=LABORATORY, write=(ANALYST,))
def step(request: Request, code: str, key: str) -> HttpResponse:
    batch = batch_named(code)
    if not (requirement := steps_of(batch.method.requirements).get(key)):
        raise Http404
    editable, rows = request.user.has_role(ANALYST) and not batch.withdrawn, _rows(batch, key, requirement)
    common = [GridRow(steps.EVERY_SAMPLE, _("All samples"), {})] if editable and rows else []
    grid, problems = Grid(list(_columns(batch, requirement, rows)), [*common, *rows], posted(request)), []
    if request.method == "POST":
        try:
            steps.record_step(
                actor=request.user, batch=batch, key=key, edits=grid.edits(), reason=request.POST.get("reason", "")
            )
            messages.success(request, _("Saved."))
            return redirect("batch-bench", code)
        except Refusal as refusal:
            problems, batch = refusal.shown, batch_named(code)
    context = {"batch": batch, "tab": "bench", "step": requirement, "grid": grid, "problems": problems}
    return render(request, "analysis/step.html", context | {"editable": editable})


@allow(read=LABORATORY)
def sheet(request: Request, code: str) -> HttpResponse:
    batch, tables = batch_named(code), []
    for key, requirement in steps_of(batch.method.requirements).items():
        if not (rows := _rows(batch, key, requirement)):
            continue
        done = {
            each.key
            for p in values.preparations_of(batch).prefetch_related("steps")
            for each in p.steps.all()
            if each.at
        }
        ways = {
            other for other, way in batch.method.requirements.items() if way.group and way.group == requirement.group
        }
        if key not in done and ways & done:
            continue
        columns = list(_columns(batch, requirement, rows))
        head = [say("Sample"), *(f"{column.label} {column.unit}" for column in columns)]
        cells = [
            [
                row.label,
                *(
                    c.choices.get(text := shown(row.values[c.name]), text)
                    if c.name == "by"
                    else shown(row.values[c.name])
                    for c in columns
                ),
            ]
            for row in rows
        ]
        if requirement.adds:
            head.append(SAMPLE_COLUMNS[requirement.adds].label)
            cells = [[*line, row.note or ""] for line, row in zip(cells, rows, strict=True)]
        title = joined([requirement.title, f"§ {requirement.clause}", requirement.text], " · ", " · ")
        tables.append({"title": title, "head": head, "rows": cells, "widths": [1.15, 1.4, *[1] * (len(head) - 2)]})
    facts = [
        (say("Batch"), f"{batch} {batch.title}"),
        (say("Method"), joined([batch.method.title, batch.method.standard], " · ", " · ")),
        (say("Instrument"), batch.instrument or ""),
    ]
    data = {"title": say("Bench sheet"), "number": batch, "facts": facts, "tables": tables}
    return pdf_response("sheet.typ", f"{batch}-bench.pdf", data | {"signatures": [say("Done by"), say("Checked by")]})


class StandardsField(forms.ModelMultipleChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, standard: Standard) -> str:
        return f"{standard.label} · {_('Valid until')} {standard.valid_until}"


@allow(read=(ANALYST,), write=(ANALYST,))
def instrument(request: Request, code: str) -> HttpResponse:
    batch = batch_named(code)
    initial = {name: getattr(batch, name) for name in ("instrument", "calibration_from", "by_hand")}
    form = forms.Form(posted(request), initial=initial | {"standards": list(batch.standards.all())})
    instruments = Equipment.objects.filter(Q(retired_on=None) | Q(pk=batch.instrument_id), kind="instrument")
    form.fields["instrument"] = forms.ModelChoiceField(
        instruments.order_by("number"),
        label=_("Instrument"),
        required=False,
        help_text=_("Instruments are added under Equipment."),
    )
    current = Q(recalled="", valid_until__gte=batch.created_at.date() - RECENTLY_EXPIRED)
    offered = Standard.objects.filter(current | Q(pk__in=batch.standards.all()), family=batch.version.family)
    form.fields["standards"] = StandardsField(
        offered.order_by("-pk"),
        label=_("Solutions or gases of the calibration and its checks"),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    if batch.method.calibration.reusable:
        hint = _("It stands until a check fails, or maintenance ends it. Leave this empty to calibrate anew.")
        form.fields["calibration_from"] = forms.ModelChoiceField(
            runs.calibrations_for(batch), label=_("Earlier calibration"), required=False, help_text=hint
        )
    if any("hand-injection" in requirement.rules for requirement in batch.method.requirements.values()):
        form.fields["by_hand"] = forms.BooleanField(label=_("Injected by hand"), required=False)
    form.fields["reason"] = reason_field(required=False)

    def act(**typed: Any) -> str:
        runs.set_up(actor=request.user, batch=batch_named(code), **typed)
        return reverse("batch-bench", args=[code])

    return form_page(request, form, act, FORM, batch=batch, tab="bench", title=_("Instrument and standards"))


@allow(read=(ANALYST,), write=(ANALYST,))
def study(request: Request, code: str, key: str) -> HttpResponse:
    batch, form = batch_named(code), forms.Form(posted(request))
    if not (requirement := studies.measurable(batch.method).get(key)):
        raise Http404
    if not requirement.rules:
        form.fields["serial"] = forms.CharField(label=_("Serial of the medium"), max_length=60)
    if label := studies.known_label(batch.method, requirement):
        form.fields["known"] = forms.DecimalField(label=str(label), min_value=0, max_digits=12)

    def act(**typed: Any) -> str:
        studies.add_study(actor=request.user, batch=batch, key=key, **typed)
        return reverse("batch-bench", args=[code])

    return form_page(
        request, form, act, FORM, batch=batch, tab="bench", title=requirement.title, intro=requirement.text
    )
