"""Small changes to a simulated batch: the things that go wrong in a laboratory."""

from dataclasses import replace
from typing import Any

from methods.engine.batch import Batch, Peak


def with_sample(batch: Batch, code: str, **changes: Any) -> Batch:
    changed = replace(batch.sample[code], **changes)
    return replace(batch, samples=tuple(changed if sample.code == code else sample for sample in batch.samples))


def with_injection(batch: Batch, name: str, /, **changes: Any) -> Batch:
    (changed,) = (replace(injection, **changes) for injection in batch.injections if injection.name == name)
    return replace(batch, injections=tuple(changed if i.name == name else i for i in batch.injections))


def _put(batch: Batch, peak: Peak) -> Batch:
    return replace(batch, peaks=tuple({**batch.peak, (peak.injection, peak.compound): peak}.values()))


def with_peak(batch: Batch, injection: str, compound: str, **changes: Any) -> Batch:
    return _put(batch, replace(batch.peak[injection, compound], **changes))


def scaled(batch: Batch, injection: str, compound: str, factor: float, *, like: str = "") -> Batch:
    """The peak and its qualifiers times a factor; or, with `like`, a multiple of that injection's peak."""
    peak = batch.peak[like or injection, compound]
    qualifiers = tuple(area and area * factor for area in peak.qualifiers)
    return _put(batch, replace(peak, injection=injection, area=(peak.area or 0) * factor, qualifiers=qualifiers))


def rerun(batch: Batch, name: str, again: str, factor: float = 1, **changes: Any) -> Batch:
    """A later injection of the same vial, with everything but its internal standards times a factor."""
    first = next(injection for injection in batch.injections if injection.name == name)
    last, before = batch.injections[-1].acquired, batch.injections[-2].acquired
    assert last
    assert before
    second = replace(first, **{"name": again, "acquired": last + (last - before), **changes})
    batch = replace(batch, injections=(*batch.injections, second))
    for peak in [peak for peak in batch.peaks if peak.injection == name]:
        internal = batch.method.compounds[peak.compound].role == "internal"
        batch = scaled(batch, again, peak.compound, 1 if internal else factor, like=name)
    return batch
