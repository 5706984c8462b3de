"""Tune, calibration, checks and internal standards: on each limit, just past it, and what the finding touches."""

from dataclasses import replace

import pytest

from demo.faults import scaled, with_peak
from qc.rules.evaluate import evaluate
from tests.batches import (
    METHODS,
    NB,
    OD,
    PAH,
    PCB,
    VOC,
    after,
    clean,
    every,
    findings,
    flagged,
    holding,
    injection,
    rerun,
    result,
    sample,
    shifted,
    without,
)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("scatter", [0, 0.015])
def test_a_clean_batch_has_no_findings(method, scatter):
    assert findings(clean(method, scatter=scatter, samples=3)) == set()


def with_responses(batch, compound, responses):
    for level, response in enumerate(responses, 1):
        batch = scaled(
            batch, f"CAL-{level}", compound, response / batch.series(batch.method.compounds[compound])[level]
        )
    return batch


@pytest.mark.parametrize(
    ("responses", "model", "passes"),
    [
        ([0.44, 1, 2, 4, 8, 9.5], "mean_rrf", True),
        ([x + 1 for x in (0.4, 1, 2, 4, 8, 10)], "linear", True),
        ([0.2 * x + x * x for x in (0.4, 1, 2, 4, 8, 10)], "quadratic", True),
        ([3, 1, 6, 2, 9, 5], "mean_rrf", False),
    ],
)
def test_calibration_uses_the_first_model_that_passes(responses, model, passes):
    batch = with_responses(clean(PAH), "Pyrene", responses)
    assert next(c.used.model for c in evaluate(batch).curves if c.compound.name == "Pyrene") == model
    assert flagged(batch, "calibration") == (set() if passes else every(batch, compounds=["Pyrene"]))


def test_calibration_of_nitrobenzenes_needs_every_rrf_above_its_floor():
    batch = with_responses(clean(NB), "Nitrobenzene", [0.05 * x for x in (0.1, 0.2, 0.5, 1, 2)])
    assert evaluate(batch).curves[0].used.model == "linear"


def test_calibration_with_too_few_levels_fails():
    batch = without(clean(PAH), "CAL-1", "CAL-2")
    assert flagged(batch, "calibration") == every(batch)
    assert "Number of levels 4" in next(c.message.en for c in evaluate(batch).checks if c.rule == "calibration")


def test_read_back_finds_a_level_that_the_correlation_hides():
    batch = scaled(clean(VOC, quantitation="external"), "CAL-2", "Toluene", 1.6)
    assert findings(batch, "calibration") == set()
    assert findings(batch, "read-back") == {("CAL-2", "Toluene", "warn")}


def tuned(batch, **abundances):
    spectrum = dict(batch.injections[0].spectrum) | {int(mz[1:]): share * 2000.0 for mz, share in abundances.items()}
    return injection(batch, "TUNE", spectrum=tuple(spectrum.items()))


@pytest.mark.parametrize(
    ("method", "abundances", "holds"),
    [
        (PAH, {"m275": 30}, True),
        (PAH, {"m275": 30.1}, False),
        (PAH, {"m197": 1}, False),
        (PAH, {"m441": 14}, True),
        (NB, {"m441": 14}, False),
        (PAH, {"m441": 0}, False),
        (PAH, {"m442": 110, "m443": 22}, False),
        (NB, {"m442": 110, "m443": 22}, True),
        (VOC, {"m75": 66}, True),
        (VOC, {"m75": 29}, False),
        (OD, {"m174": 120, "m175": 8, "m176": 118, "m177": 8}, True),
        (OD, {"m174": 121, "m175": 8, "m176": 118, "m177": 8}, False),
    ],
)
def test_tune(method, abundances, holds):
    batch = tuned(clean(method), **abundances)
    assert flagged(batch, "tune") == (set() if holds else every(batch))


def test_tune_after_the_calibration_touches_only_what_ran_under_it():
    batch = clean(PCB)
    late = replace(batch.injections[0], name="LATE", resolution=10_000)
    batch = after(replace(batch, injections=(*batch.injections, late)), "LATE", "S01", minutes=1)
    assert flagged(batch, "tune") == every(batch, ["S02"])


def test_tune_without_evidence_is_not_a_pass():
    assert findings(injection(clean(PAH), "TUNE", spectrum=()), "tune") == {("TUNE", None, "not_assessed")}
    assert flagged(without(clean(PAH), "TUNE"), "tune-missing") == every(clean(PAH))


@pytest.mark.parametrize(("rule", "since"), [("tune-missing", "TUNE"), ("check-missing", "CCV-1")])
@pytest.mark.parametrize(("method", "name", "hours"), [(PAH, "S02", 24), (PCB, "S02", 24), (NB, "S02-B", 12)])
def test_intervals_in_hours(rule, since, method, name, hours):
    batch = clean(method, samples=2)
    batch = without(batch, "CCV-2")
    assert findings(after(batch, name, since, hours=hours), rule) == set()
    late = after(batch, name, since, hours=hours, minutes=1)
    assert findings(late, rule) == {(name, None, "fail")}
    assert flagged(late, rule) == every(batch, ["S02"])


def test_check_missing_counts_samples_and_not_controls():
    batch = without(clean(OD, samples=10), "CCV-2")
    assert findings(batch, "check-missing") == {("S01-DUP", None, "fail")}


@pytest.mark.parametrize(("method", "limit"), [(PAH, 0.2), (NB, 0.2), (PCB, 0.35), (VOC, 0.1), (OD, 0.3)])
def test_check(method, limit):
    batch = clean(method)
    name = batch.method.targets[1].name
    assert findings(scaled(batch, "CCV-1", name, 1 + limit), "check") == set()
    assert flagged(scaled(batch, "CCV-1", name, 0.999 - limit), "check") == every(batch, compounds=[name])


def test_check_response():
    batch = clean(PCB)
    assert findings(scaled(batch, "CCV-1", "PCB-52L", 0.7)) == {("labelled-check", "CCV-1", "fail")}
    assert flagged(scaled(batch, "CCV-1", "PCB-52L", 0.69), "check-response") == every(batch)


@pytest.mark.parametrize(
    ("method", "standard", "inside", "outside", "dependants"),
    [
        (PAH, "Acenaphthene-d10", 0.5, 0.49, ["Acenaphthylene", "Acenaphthene"]),
        (PAH, "Naphthalene-d8", 2, 2.01, ["Naphthalene"]),
        (OD, "Bromochloromethane", 1.4, 1.41, None),
        (PCB, "PCB-52L", 0.7, 0.69, ["PCB-77", "PCB-81"]),
    ],
)
def test_internal_area(method, standard, inside, outside, dependants):
    batch = clean(method)
    assert findings(scaled(batch, "S02", standard, inside), "internal-area") == set()
    assert flagged(scaled(batch, "S02", standard, outside), "internal-area") == every(batch, ["S02"], dependants)


def test_internal_area_of_a_pah_check_touches_what_ran_under_it():
    batch = scaled(clean(PAH), "CCV-1", "Naphthalene-d8", 0.49)
    assert ("CCV-1", "Naphthalene-d8", "fail") in findings(batch, "internal-area")
    assert flagged(batch, "internal-area") == every(batch, compounds=["Naphthalene"])


@pytest.mark.parametrize(
    ("method", "name", "standard", "seconds"),
    [(PAH, "S02", "Naphthalene-d8", 10), (NB, "S02-F", "Nitrobenzene-d5", 30), (OD, "S02", "Bromochloromethane", 20)],
)
def test_internal_retention(method, name, standard, seconds):
    assert findings(shifted(clean(method), name, standard, (seconds - 0.01) / 60), "internal-retention") == set()
    assert findings(shifted(clean(method), name, standard, -(seconds + 0.1) / 60), "internal-retention") == {
        (name, standard, "fail")
    }


@pytest.mark.parametrize(
    ("method", "name", "compound", "window"),
    [
        (PAH, "S02", "Naphthalene", 0.03 * 5),
        (NB, "S02-F", "Nitrobenzene", 0.06 * 5),
        (PCB, "S02", "PCB-77", 3 / 60),
        (VOC, "S02", "Benzene", 0.03),
        (OD, "S02", "Styrene", 0.03),
    ],
)
def test_retention(method, name, compound, window):
    assert findings(shifted(clean(method), name, compound, window), "retention") == set()
    assert flagged(shifted(clean(method), name, compound, window + 0.002), "retention") == {("S02", compound)}


def test_identity_is_judged_only_where_detected_and_in_the_injection_used():
    batch = shifted(clean(PAH), "S02", "Pyrene", 1)
    assert findings(scaled(batch, "S02", "Pyrene", 0.001), "retention") == set()
    assert findings(shifted(rerun(batch, "S02", "again"), "again", "Pyrene", -1), "retention") == set()


def qualified(batch, compound, *factors):
    areas = batch.peak["S02", compound].qualifiers
    return with_peak(
        batch, "S02", compound, qualifiers=tuple(f and area * f for area, f in zip(areas, factors, strict=True))
    )


@pytest.mark.parametrize(
    ("method", "compound", "factors", "status"),
    [
        (PAH, "Pyrene", (1.3, 0.7), None),
        (PAH, "Pyrene", (1, 0.69), "fail"),
        (PAH, "Pyrene", (1, None), "not_assessed"),
        (PAH, "Pyrene", (2, None), "fail"),
        (VOC, "Benzene", (1.21, 1), "fail"),
        (OD, "Styrene", (2, 1.3), None),
        (OD, "Styrene", (2, 1.31), "fail"),
        (OD, "Styrene", (1, 0), "fail"),
        (PCB, "PCB-77", (1 / 1.15,), None),
        (PCB, "PCB-77", (1 / 1.16,), "fail"),
    ],
)
def test_ion_ratio(method, compound, factors, status):
    assert findings(qualified(clean(method), compound, *factors), "ion-ratio") == (
        {("S02", compound, status)} if status else set()
    )


def test_ion_ratio_of_an_odorant_below_its_loq_needs_only_presence():
    assert findings(qualified(holding(clean(OD), "S02", "Styrene", 0.3), "Styrene", 3, 3), "ion-ratio") == set()


@pytest.mark.parametrize(("verdict", "status"), [(False, "fail"), (True, "not_assessed")])
def test_ion_ratio_without_areas_carries_the_vendors_objection(verdict, status):
    batch = with_peak(clean(PAH), "S02", "Pyrene", qualifiers=(), vendor_ions_ok=verdict)
    assert findings(batch, "ion-ratio") == {("S02", "Pyrene", status)}


def test_two_compounds_from_one_peak_warn():
    batch, pair = clean(PAH), ["Benzo[b]fluoranthene", "Benzo[k]fluoranthene"]
    batch = with_peak(batch, "S02", pair[1], rt_min=batch.peak["S02", pair[0]].rt_min)
    assert flagged(batch, "shared-peak") == every(batch, ["S02"], pair)


def test_isomers_out_of_order_warn():
    batch = shifted(clean(NB), "S02-F", "3-Chloronitrobenzene", 0.8)
    assert flagged(batch, "elution-order") == every(batch, ["S02"], ["3-Chloronitrobenzene", "4-Chloronitrobenzene"])


def test_over_range():
    assert findings(holding(clean(PAH), "S02", "Pyrene", 10)) == set()
    assert flagged(holding(clean(PAH), "S02", "Pyrene", 10.01), "over-range") == {("S02", "Pyrene")}
    assert (
        findings(sample(scaled(clean(PCB), "S02", "PCB-77", 400), "S02", extraction_spike=1200), "over-range") == set()
    )


def test_a_result_carries_only_the_flags_of_the_injection_it_uses():
    batch = scaled(
        rerun(holding(clean(PAH), "S02", "Pyrene", 30), "S02", "x5", 0.2, dilution=5), "x5", "Phenanthrene-d10", 2.1
    )
    assert result(batch, "S02", "Pyrene").injections == ("x5",)
    assert flagged(batch, "internal-area") == {("S02", "Pyrene")}
