"""Certified lots, and the solutions and gases made from them."""

from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Q, QuerySet
from django.utils import timezone

from analysis.actions.editing import outdate
from analysis.models import Batch, Standard
from lims.core import ledger
from lims.core.ledger import Change
from lims.core.models import User
from lims.core.plain.problems import Refusal, refuse_any
from lims.core.plain.text import joined, say
from lims.core.roles import ANALYST, QA
from lims.core.writing import acting, next_codes, require_reason
from methods.models import MethodVersion

REGISTERED = ledger.event("standard.registered", say("Registered a standard"))
RECALLED = ledger.event("standard.recalled", say("Recalled a standard"))
RECALL_LIFTED = ledger.event("standard.recall-lifted", say("Lifted a recall"))
KEEPERS = (ANALYST, QA)


def register_lot(
    *,
    actor: User,
    family: str,
    name: str,
    contains: str,
    certificate: str,
    concentration: Decimal,
    unit: str,
    made_on: date,
    valid_until: date,
) -> Standard:
    standard = Standard(
        kind="certified",
        contains=contains,
        family=family,
        name=name,
        certificate=certificate,
        concentration=concentration,
        unit=unit,
    )
    with acting(actor, *KEEPERS):
        return _register(actor, standard, made_on, valid_until)


def shelf_days(family: str, kind: str) -> int | None:
    version = MethodVersion.objects.latest_of(family)
    lives = (requirement.shelf_days for requirement in version.method.requirements.values()) if version else ()
    return next((days for life in lives for name, days in life.items() if name == kind), None)


def dilute(
    *,
    actor: User,
    parent: Standard,
    name: str,
    kind: str,
    taken_ml: Decimal,
    made_up_ml: Decimal,
    made_on: date,
    valid_until: date | None = None,
) -> Standard:
    """It lasts no longer than its parent, its method's shelf life, or `valid_until`."""
    with acting(actor, *KEEPERS):
        parent.refresh_from_db()
        refuse_any(joined([parent, problem], ": ", "：") for problem in parent.problems(made_on))
        if not 0 < taken_ml <= made_up_ml:
            raise Refusal(say("The volume taken is above 0, and at most the final volume."))
        days = shelf_days(parent.family, kind)
        ends = min(filter(None, [parent.valid_until, valid_until, made_on + timedelta(days=days) if days else None]))
        concentration = Decimal(f"{float((parent.concentration or 0) * taken_ml / made_up_ml):.12g}")
        standard = Standard(
            kind=kind,
            family=parent.family,
            contains=parent.contains,
            name=name,
            parent=parent,
            taken_ml=taken_ml,
            made_up_ml=made_up_ml,
            concentration=concentration,
            unit=parent.unit,
        )
        return _register(actor, standard, made_on, ends)


def _register(actor: User, standard: Standard, made_on: date, valid_until: date) -> Standard:
    if made_on > timezone.localdate() or valid_until < made_on:
        raise Refusal(say("A standard is made or opened today or earlier, and expires after that."))
    standard.code, standard.made_by = next_codes("R")[0], actor
    standard.made_on, standard.valid_until = made_on, valid_until
    standard.save()
    changes = [Change(standard.kind_label, new=standard.label), Change(say("Valid until"), new=valid_until)]
    changes.append(Change(say("Made from"), new=standard.parent or standard.certificate))
    ledger.record(actor, REGISTERED, standard, changes=changes, also=filter(None, [standard.parent]))
    return standard


def batches_using(standard: Standard) -> QuerySet[Batch]:
    """Through anything made from it, as a spike or in a calibration, own or borrowed."""
    family = list(standard.with_descendants())
    spiked = Batch.objects.filter(preparations__steps__standard__in=family, preparations__removed=False)
    calibrated = Batch.objects.filter(standards__in=family)
    return Batch.objects.filter(Q(pk__in=spiked) | Q(pk__in=calibrated) | Q(calibration_from__in=calibrated))


def recall(*, actor: User, standard: Standard, reason: str) -> Standard:
    with acting(actor, *KEEPERS):
        require_reason(reason)
        family = list(standard.with_descendants())
        if Standard.objects.filter(pk__in=[each.pk for each in family], recalled="").update(recalled=reason):
            ledger.record(actor, RECALLED, standard, reason=reason, also=family)
            outdate(batches_using(standard), standard)
        return standard


def lift_recall(*, actor: User, standard: Standard, reason: str) -> Standard:
    """For a recall made by mistake. What was recalled for another reason stays so."""
    with acting(actor, QA):
        require_reason(reason)
        standard.refresh_from_db()
        if standard.parent and standard.parent.recalled:
            raise Refusal(joined([standard.parent, *standard.parent.problems(standard.made_on)], ": ", "："))
        family = [each for each in standard.with_descendants() if each.recalled == standard.recalled]
        Standard.objects.filter(pk__in=[each.pk for each in family]).update(recalled="")
        ledger.record(actor, RECALL_LIFTED, standard, reason=reason, also=family)
        outdate(batches_using(standard), standard)
        return standard
