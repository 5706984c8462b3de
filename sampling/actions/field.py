"""Field records, from a tablet or a desk. Each is stored once, and none ever silently replaces another."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from uuid import UUID, uuid4

from lims.core import files, ledger
from lims.core.ledger import Change
from lims.core.models import Equipment, User
from lims.core.models.equipment import KINDS as EQUIPMENT_KINDS
from lims.core.plain.problems import Refusal, refuse_any
from lims.core.plain.text import Text, say
from lims.core.roles import FIELD, QA
from lims.core.times import to_stored
from lims.core.writing import acting, require_reason
from sampling import derived
from sampling.actions import chain
from sampling.actions.issuing import take_out
from sampling.field.forms import Input, inputs_of
from sampling.field.readings import Readings
from sampling.models import FieldRecord, Photo, Sample
from sampling.models.samples import BEFORE_RECEIPT, CANCELLED, ISSUED, PLANNED, SAMPLED

RECORDED = ledger.event("sample.recorded", say("Recorded field work"))
CONFLICTED = ledger.event("sample.conflict", say("Sent a conflicting field record"))
SETTLED = ledger.event("sample.settled", say("Settled a conflict"))
RECORDERS = (FIELD, QA)
PICTURES = {b"\xff\xd8\xff": "image/jpeg", b"\x89PNG\r\n\x1a\n": "image/png"}
Values = Mapping[str, str]


def save_record(
    *,
    actor: User,
    sample: Sample,
    uid: UUID,
    base: UUID | None,
    values: Values,
    reason: str = "",
    device: str = "",
    device_time: datetime | None = None,
    photos: Sequence[bytes] = (),
) -> FieldRecord:
    """`base` is the record that this one was made from. If that is no longer current, the two conflict."""
    with acting(actor, *RECORDERS):
        if earlier := FieldRecord.objects.filter(uid=uid).first():
            if earlier.sample_id != sample.pk:
                raise Refusal(say("The form arrived damaged. Reload the page."))
            return earlier
        (sample,) = chain.current([sample])
        values, readings = _checked(actor, sample, values)
        changes = list(_changes(sample, values))
        conflicts = (
            base != (sample.record.uid if sample.record else None)
            or FieldRecord.objects.unsettled().filter(sample=sample).exists()
        )
        if not conflicts and any(change.old for change in changes):
            require_reason(reason)
        record = FieldRecord.objects.create(
            uid=uid,
            sample=sample,
            values=values,
            reason=reason,
            conflicts=conflicts,
            recorded_by=actor,
            device=device,
            device_time=device_time,
        )
        for data in photos:
            if not (content_type := next((name for start, name in PICTURES.items() if data.startswith(start)), None)):
                raise Refusal(say("A photo must be a JPEG or PNG file."))
            changes.append(
                Change(
                    say("Photo"),
                    new=Photo.objects.create(record=record, file=files.keep(data), content_type=content_type),
                )
            )
        ledger.record(actor, CONFLICTED if conflicts else RECORDED, sample, changes=changes, reason=reason)
        if not conflicts:
            _apply(actor, sample, record, readings)
        derived.refresh([sample])
        return record


def settle_conflict(*, actor: User, sample: Sample, seen: int, values: Values, reason: str) -> Sample:
    """`seen` is the last record that the person had in front of them."""
    with acting(actor, *RECORDERS):
        require_reason(reason)
        (sample,) = chain.current([sample])
        contested = FieldRecord.objects.unsettled().filter(sample=sample).order_by("pk").last()
        if contested is None or contested.pk != seen:
            raise Refusal(say("The records have changed since this page was shown. Reload it."))
        values, readings = _checked(None, sample, values)
        ledger.record(actor, SETTLED, sample, changes=list(_changes(sample, values)), reason=reason)
        record = FieldRecord.objects.create(
            uid=uuid4(), sample=sample, values=values, reason=reason, settles=True, recorded_by=actor
        )
        _apply(contested.recorded_by, sample, record, readings)
        derived.refresh([sample])
        return sample


def _checked(author: User | None, sample: Sample, typed: Values) -> tuple[dict[str, str], Readings]:
    if sample.stage == CANCELLED:
        raise Refusal(say("{sample} was cancelled.", sample=sample))
    inputs = inputs_of(derived.form_for(sample))
    values = {
        name: text for name, each in inputs.items() if (text := typed.get(name, "").strip()) and each.applies(typed)
    }
    readings = derived.readings_of(sample, values)
    before = sample.record.values if sample.record else {}
    changed = {name: text for name, text in values.items() if text != before.get(name)}
    refuse_any(problem for name, text in changed.items() if (problem := _unknown(author, inputs[name], text)))
    return values, readings


def _unknown(author: User | None, each: Input, text: str) -> Text | None:
    if each.kind in EQUIPMENT_KINDS and not Equipment.objects.filter(kind=each.kind, number=text).exists():
        return say("{label}: “{value}” is not registered.", label=each.label, value=text)
    if each.kind == "person" and not User.objects.filter(username=text).exists():
        return say("{label}: “{value}” is not registered.", label=each.label, value=text)
    if each.kind == "person" and author and text == author.username:
        return say("The second technician must be someone else.")
    return None


def _changes(sample: Sample, values: Values) -> Iterator[Change]:
    before = sample.record.values if sample.record else {}
    for name, each in inputs_of(derived.form_for(sample)).items():
        old, new = before.get(name), values.get(name)
        if old != new:
            yield Change(each.label, each.choices.get(old or "", old), each.choices.get(new or "", new))


def _apply(technician: User, sample: Sample, record: FieldRecord, readings: Readings) -> None:
    """Make the record current, and let custody follow what it says happened."""
    if sample.stage == PLANNED:
        take_out([sample.use] if sample.use else [])
        chain.move(technician, [sample], "unissued", holder=technician, stage=ISSUED)
    if derived.form_for(sample) == "passive_tube" and sample.stage == ISSUED:
        start, end = (to_stored(readings.times.get(name)) for name in ("start", "end"))
        if start and not sample.custody.filter(kind="left").exists():
            chain.move(technician, [sample], "left", at=start)
        if end and sample.hanging:
            chain.move(technician, [sample], "collected", holder=technician, at=end)
    if sample.stage in BEFORE_RECEIPT:
        sample.stage = ISSUED if readings.lacking else SAMPLED
    sample.record = record
    sample.save(update_fields=["record", "stage"])
