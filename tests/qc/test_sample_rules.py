"""Recoveries, controls and handling: on each limit, just past it, and what the finding touches."""

from dataclasses import replace
from datetime import timedelta

import pytest

from demo.faults import scaled
from tests.batches import (
    NB,
    OD,
    PAH,
    PCB,
    VOC,
    acquired,
    clean,
    every,
    findings,
    flagged,
    holding,
    rerun,
    sample,
    without,
)

REACTIVE = ["Hydrogen sulfide", "Methanethiol", "Ethanethiol", "Dimethyl disulfide"]


def test_extraction_recovery_touches_a_pah_sample_but_one_pcb_congener():
    assert findings(holding(clean(PAH), "S02", "p-Terphenyl-d14", 0.7 * 4)) == set()
    assert flagged(holding(clean(PAH), "S02", "p-Terphenyl-d14", 0.69 * 4), "extraction-recovery") == every(
        clean(PAH), ["S02"]
    )
    assert flagged(scaled(clean(PCB), "S02", "PCB-114L", 136 / 90), "extraction-recovery") == {("S02", "PCB-114")}


def test_extraction_recovery_without_a_spike_is_not_assessed():
    assert {status for *_, status in findings(sample(clean(PAH), "S02", extraction_spike=None))} == {"not_assessed"}


def test_sampling_recovery_of_pcbs_is_against_the_extraction_standard():
    assert findings(scaled(clean(PCB), "S02", "PCB-28L", 0.65)) == set()
    assert flagged(scaled(clean(PCB), "S02", "PCB-28L", 0.64), "sampling-recovery") == every(clean(PCB), ["S02"])


@pytest.mark.parametrize(
    ("method", "changes", "rule", "status"),
    [
        (PAH, {"volume_m3": 350}, None, None),
        (PAH, {"volume_m3": 351}, "sampling-spike-missing", "fail"),
        (PCB, {"sampling_spike": None}, "sampling-spike-missing", "fail"),
        (VOC, {"storage_c": 4}, None, None),
        (VOC, {"storage_c": 4.1}, "storage", "fail"),
        (VOC, {"storage_c": None}, "storage", "not_assessed"),
        (NB, {"volume_l": 30}, None, None),
        (NB, {"volume_l": 30.1}, "flow", "fail"),
        (NB, {"volume_l": 5.9}, "flow", "fail"),
        (NB, {"start": None}, "flow", "not_assessed"),
        (OD, {"received_kpa": 88.69}, None, None),
        (OD, {"received_kpa": 87.3}, "leak", "fail"),
        (OD, {"received_kpa": 92.8, "temperature_c": 5, "received_c": 20}, None, None),
        (OD, {"final_kpa": None}, "leak", "not_assessed"),
        (OD, {"humidity_pct": 80}, None, None),
        (OD, {"humidity_pct": None}, "humidity", "not_assessed"),
    ],
)
def test_rules_of_one_recorded_value(method, changes, rule, status):
    batch = sample(clean(method), "S02", **changes)
    assert findings(batch) == ({(rule, "S02", status)} if rule else set())
    assert flagged(batch, rule) == (every(batch, ["S02"]) if status == "fail" else set())


def test_humidity_touches_the_reactive_four():
    assert flagged(sample(clean(OD), "S02", humidity_pct=81), "humidity") == every(clean(OD), ["S02"], REACTIVE)


@pytest.mark.parametrize(
    ("method", "matrix", "hours", "status"),
    [
        (PCB, "stack", 2, None),
        (PCB, "stack", 1.9, "fail"),
        (PCB, "fugitive", 1, None),
        (VOC, "", 336, None),
        (VOC, "", 337, "warn"),
        (VOC, "", 167, "warn"),
    ],
)
def test_duration(method, matrix, hours, status):
    batch = clean(method, matrix=matrix)
    batch = sample(batch, "S02", start=batch.sample["S02"].end - timedelta(hours=hours))
    assert findings(batch, "duration") == ({("S02", None, status)} if status else set())


@pytest.mark.parametrize(
    ("method", "name", "compound", "inside", "outside", "status"),
    [
        (PAH, "FB", "Pyrene", 0.0099, 0.010, "fail"),
        (PAH, "LB", "Naphthalene", 0.0499, 0.050, "fail"),
        (NB, "LB-B", "Nitrobenzene", 0.0159, 0.016, "fail"),
        (NB, "FB-F", "Nitrobenzene", 0.0159, 0.016, "warn"),
        (VOC, "IB", "Benzene", 2.7, 2.71, "warn"),
        (OD, "TB", "Styrene", 0.79 * 22.4 / 104, 0.8 * 22.4 / 104, "fail"),
    ],
)
def test_blank(method, name, compound, inside, outside, status):
    assert findings(holding(clean(method), name, compound, inside), "blank") == set()
    assert findings(holding(clean(method), name, compound, outside), "blank") == {(name[:2], compound, status)}


@pytest.mark.parametrize(("share", "fails"), [(15.9 / 50, False), (16 / 50, True)])
def test_blank_of_pcbs_is_below_ten_mdls_as_a_mass(share, fails):
    assert bool(findings(scaled(clean(PCB), "FB", "PCB-77", share, like="S02"), "blank")) == fails


def test_blank_touches_only_detected_results():
    batch = holding(holding(clean(PAH), "LB", "Pyrene", 0.02), "S02", "Pyrene", 0.01)
    assert flagged(batch, "blank") == {("S01", "Pyrene"), ("S01-DUP", "Pyrene")}


@pytest.mark.parametrize(
    ("compound", "recovery", "status"),
    [
        ("Pyrene", 75, None),
        ("Pyrene", 74, "warn"),
        ("Pyrene", 150, "warn"),
        ("Pyrene", 151, "fail"),
        ("Naphthalene", 50, None),
        ("Naphthalene", 49, "fail"),
    ],
)
def test_blank_spike(compound, recovery, status):
    batch = scaled(clean(PAH), "LCS", compound, recovery / 100)
    assert findings(batch, "spike") == ({("LCS", compound, status)} if status else set())
    assert flagged(batch, "spike") == (every(batch, compounds=[compound]) if status else set())


def test_matrix_spike_is_net_of_its_parent_and_touches_only_that():
    assert findings(holding(clean(VOC), "S01-MS", "m,p-Xylene", 50 + 0.7 * 50)) == set()
    assert flagged(holding(clean(VOC), "S01-MS", "m,p-Xylene", 50 + 0.69 * 50), "spike") == {("S01", "m,p-Xylene")}


@pytest.mark.parametrize(
    ("method", "name", "compound", "factor", "fails"),
    [
        (PAH, "S01-DUP", "Pyrene", 0.6, True),
        (PAH, "S01-DUP", "Pyrene", 0.61, False),
        (NB, "S01-DUP-F", "Nitrobenzene", 9 / 11, False),
        (NB, "S01-DUP-F", "Nitrobenzene", 0.81, True),
        (OD, "S01-DUP", "Styrene", 0.53, True),
    ],
)
def test_duplicate(method, name, compound, factor, fails):
    expected = {("S01", compound), ("S01-DUP", compound)} if fails else set()
    assert flagged(scaled(clean(method), name, compound, factor), "duplicate") == expected


def test_duplicate_below_the_loq_is_not_judged():
    assert findings(holding(holding(clean(PAH), "S01", "Pyrene", 0.2), "S01-DUP", "Pyrene", 0.06)) == set()


def test_control_missing_counts_what_was_injected_and_rounds_up():
    assert flagged(without(clean(PAH), "TB"), "control-missing") == every(clean(PAH))
    assert findings(without(clean(PAH, samples=11), "S02-DUP"), "control-missing") == {("duplicate", None, "fail")}
    assert findings(clean(PAH, samples=10), "control-missing") == set()


def ended(batch, before, **interval):
    end = before - timedelta(**interval)
    return sample(batch, "S02", start=end - (batch.sample["S02"].end - batch.sample["S02"].start), end=end)


@pytest.mark.parametrize(("method", "storage", "days"), [(PAH, 3, 7), (PAH, -15, 30), (PCB, None, 15)])
def test_holding_time_to_extraction(method, storage, days):
    batch = sample(clean(method), "S02", storage_c=storage)
    extracted = batch.sample["S02"].extracted
    assert findings(ended(batch, extracted, days=days)) == set()
    assert flagged(ended(batch, extracted, days=days, minutes=1), "holding-time") == every(batch, ["S02"])


@pytest.mark.parametrize(
    ("method", "name", "days", "late"), [(NB, "S02-B", 30, None), (VOC, "S02", 5, None), (OD, "S02", 1, REACTIVE)]
)
def test_holding_time_to_analysis(method, name, days, late):
    batch = clean(method)
    assert findings(ended(batch, acquired(batch, name), days=days)) == set()
    assert flagged(ended(batch, acquired(batch, name), days=days, minutes=1), "holding-time") == every(
        batch, ["S02"], late
    )


def test_holding_time_of_a_late_rerun_touches_only_its_results():
    batch = holding(clean(PAH), "S02", "Pyrene", 30)
    batch = rerun(batch, "S02", "x5", 0.2, dilution=5, acquired=batch.sample["S02"].extracted + timedelta(days=31))
    assert flagged(batch, "holding-time") == {("S02", "Pyrene")}


def test_breakthrough():
    assert findings(holding(clean(NB), "S02-B", "Nitrobenzene", 0.0499)) == set()
    assert flagged(holding(clean(NB), "S02-B", "Nitrobenzene", 0.05), "breakthrough") == {("S02", "Nitrobenzene")}
    only_back = holding(holding(clean(NB), "S02-B", "Nitrobenzene", 0.3), "S02-F", "Nitrobenzene", 0)
    assert flagged(only_back, "breakthrough") == {("S02", "Nitrobenzene")}


def test_an_external_standard_sample_with_no_peak_at_all_warns():
    batch = clean(VOC, quantitation="external")
    batch = replace(batch, peaks=tuple(peak for peak in batch.peaks if peak.injection != "S02"))
    assert findings(batch) == {("peak-missing", "S02", "warn")}
