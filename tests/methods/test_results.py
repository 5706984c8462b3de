"""Each formula against a calculation by hand."""

import math
import re
from dataclasses import replace
from decimal import Decimal

import pytest

from demo.faults import scaled, with_peak
from methods.engine.batch import Level
from qc.rules.evaluate import evaluate
from tests.batches import METHODS, NB, OD, PAH, PCB, VOC, clean, holding, injection, rerun, result, sample, variant


@pytest.mark.parametrize(
    ("state", "volume"),
    [
        ("standard", 150 * 96 / 101.325 * 273.15 / 303.15),
        ("reference", 150 * 96 / 101.325 * 298.15 / 303.15),
        ("actual", 150),
    ],
)
def test_pah_in_air_at_each_gas_state(state, volume):
    batch = sample(clean(PAH, gas_state=state), "S02", volume_m3=150, temperature_c=30, pressure_kpa=96, extract_ml=0.5)
    assert result(batch, "S02", "Pyrene").value == pytest.approx(2 * 0.5 / volume)


def test_stack_gas_is_dry_and_at_standard_state_whatever_the_batch_says():
    batch = clean(PAH, matrix="stack", gas_state="actual")
    batch = sample(batch, "S02", volume_m3=1.5, temperature_c=60, pressure_kpa=99, moisture_pct=10)
    found = result(batch, "S02", "Pyrene")
    assert found.value == pytest.approx(2 / (1.5 * 99 / 101.325 * 273.15 / 333.15 * 0.9))
    assert (found.reported, str(found.mdl)) == ("1.85", "0.05")


@pytest.mark.parametrize(
    ("matrix", "volume", "decimals", "table"),
    [
        ("ambient", 144, 4, [9, 7, 7, 6, 5, 4, 4, 4, 7, 5, 9, 7, 9, 9, 7, 6]),
        ("ambient", 324, 4, [4, 3, 3, 3, 2, 2, 2, 2, 4, 3, 4, 3, 4, 4, 3, 3]),
        ("stack", 1, 2, [12, 9, 9, 8, 6, 5, 5, 5, 10, 7, 12, 9, 12, 12, 9, 8]),
    ],
)
def test_scaled_detection_limits_give_back_hj_646_table_a1(matrix, volume, decimals, table):
    figures = evaluate(sample(clean(PAH, matrix=matrix), "S02", volume_m3=volume)).figures
    assert [f.mdl.scaleb(decimals) for key, f in figures.items() if key[:2] == ("results", "S02")] == table


def test_a_lab_may_keep_the_stated_detection_limit():
    batch = sample(clean(variant(PAH, "detection.scaled = false")), "S02", volume_m3=324)
    assert result(batch, "S02", "Naphthalene").mdl == Decimal("0.0009")


@pytest.mark.parametrize(("amount", "reported"), [(0.0576, "0.0004"), (0.0575, "ND")])
def test_detection_is_judged_unrounded_against_the_rounded_limit(amount, reported):
    assert result(holding(clean(PAH), "S02", "Pyrene", amount), "S02", "Pyrene").reported == reported


def test_another_amount_of_internal_standard_is_allowed_for():
    batch = scaled(sample(clean(PAH), "S02", injection_spike=8), "S02", "Phenanthrene-d10", 2)
    assert result(batch, "S02", "Pyrene").value == pytest.approx(2 / 144)


def test_each_compound_comes_from_the_least_diluted_injection_in_range():
    batch = rerun(holding(clean(PAH), "S02", "Pyrene", 30), "S02", "x5", 1 / 5, dilution=5)
    batch = rerun(batch, "S02", "x10", 1 / 10, dilution=10)
    high, usual = result(batch, "S02", "Pyrene"), result(batch, "S02", "Fluorene")
    assert (high.injections, high.value, high.mdl) == (("x5",), pytest.approx(30 / 144), Decimal("0.0018"))
    assert (usual.injections, usual.mdl) == (("S02",), Decimal("0.0006"))


def test_of_equals_the_later_and_with_none_in_range_the_most_diluted():
    batch = rerun(holding(clean(PAH), "S02", "Pyrene", 90), "S02", "x5", 1 / 5, dilution=5)
    batch = rerun(batch, "S02", "again")
    assert [result(batch, "S02", name).injections for name in ("Fluorene", "Pyrene")] == [("again",), ("x5",)]


def test_nitrobenzenes_add_both_sections_and_scale_the_limit_by_the_front():
    batch = injection(holding(clean(NB), "S02-B", "Nitrobenzene", 0.04), "S02-F", dilution=2)
    found = result(batch, "S02", "Nitrobenzene")
    assert (found.value, found.reported, found.mdl) == (
        pytest.approx((0.5 * 2 + 0.04) / 20),
        "0.0520",
        Decimal("0.0016"),
    )


def test_a_small_nitrobenzene_result_has_two_figures():
    assert result(holding(clean(NB), "S02-F", "Nitrobenzene", 0.111), "S02", "Nitrobenzene").reported == "0.0056"


@pytest.mark.parametrize(
    ("in_sample", "in_blank", "expected", "corrected"),
    [
        (0.5, 0.05, 0.5 / 20 - 0.05 / 25, True),
        (0.5, 0.049, 0.5 / 20, False),
        (0.1, 0.015, 0.1 / 20, False),
        (0.1, 0.2, 0, True),
    ],
)
def test_the_field_blank_is_subtracted_only_when_it_reaches_both_thresholds(in_sample, in_blank, expected, corrected):
    batch = holding(holding(clean(NB), "S02-F", "Nitrobenzene", in_sample), "FB-F", "Nitrobenzene", in_blank)
    found = result(sample(batch, "FB", volume_l=25), "S02", "Nitrobenzene")
    assert (found.value, found.blank_corrected) == (pytest.approx(expected), corrected)


def test_a_field_blank_that_must_be_subtracted_needs_its_volume():
    batch = sample(holding(clean(NB), "FB-F", "Nitrobenzene", 0.2), "FB", volume_l=None)
    found = result(batch, "S02", "Nitrobenzene")
    assert found.value is None
    assert "not recorded for FB" in found.reason.en


def test_pcb_by_isotope_dilution_on_the_sum_of_two_ions():
    batch = clean(PCB)
    native, labelled = (p.area + p.qualifiers[0] for p in (batch.peak["S02", "PCB-126"], batch.peak["S02", "PCB-126L"]))
    assert result(batch, "S02", "PCB-126").value == pytest.approx(native / labelled * 1000 / 2)
    doubled = with_peak(batch, "S02", "PCB-126", qualifiers=(batch.peak["S02", "PCB-126"].qualifiers[0] + native,))
    assert result(doubled, "S02", "PCB-126").value == pytest.approx(2 * native / labelled * 1000 / 2)


def test_a_pcb_split_leaves_the_result_but_moves_limit_and_recovery():
    whole, half = clean(PCB), sample(clean(PCB), "S02", split_pct=50)
    assert [result(b, "S02", "PCB-77").value for b in (whole, half)] == pytest.approx([25, 25])
    assert [str(result(b, "S02", "PCB-77").mdl) for b in (whole, half)] == ["0.8", "1.6"]
    assert [result(b, "S02", "PCB-77L", "recoveries").value for b in (whole, half)] == pytest.approx([90, 180])


@pytest.mark.parametrize(("nondetects", "pcb_126"), [("zero", 0), ("half", 0.45)])
def test_teq(nondetects, pcb_126):
    batch = scaled(clean(PCB, teq_nondetects=nondetects), "S02", "PCB-126", 0.01)
    expected = 25 * (0.0001 + 0.0003 + 0.03 + 8 * 0.00003) + pcb_126 * 0.1
    found = result(batch, "S02", "TEQ", "totals")
    assert (found.value, found.reported) == (pytest.approx(expected), f"{expected:.3f}")


@pytest.mark.parametrize("quantitation", ["internal", "external"])
def test_passive_tube_per_hour(quantitation):
    batch = clean(VOC, quantitation=quantitation)
    assert (result(batch, "S02", "Benzene").reported, result(batch, "S02", "m,p-Xylene").reported) == ("0.104", "0.208")
    assert result(batch, "S02", "Benzene").mdl == Decimal("0.004")
    assert evaluate(batch).curves[0].used.model == {"internal": "mean_rrf", "external": "linear"}[quantitation]


def test_a_batchs_own_levels_replace_the_methods():
    levels = tuple(
        Level(level=n, compound="Benzene", amount=Decimal(a)) for n, a in enumerate((10, 20, 50, 100, 200), 1)
    )
    assert result(replace(clean(VOC), levels=levels), "S02", "Benzene").value == pytest.approx(50 / 240)


@pytest.mark.parametrize(
    ("state", "litres"), [("standard", 22.4), ("reference", 24.5), ("actual", 22.4 * 303.15 / 273.15 * 101.325 / 96)]
)
def test_canister_with_pressurising_and_a_small_aliquot(state, litres):
    batch = sample(
        clean(OD, gas_state=state), "S02", received_kpa=60, pressurised_kpa=90, temperature_c=30, pressure_kpa=96
    )
    found = result(injection(batch, "S02", aliquot_ml=100), "S02", "Styrene")
    assert (found.value, found.mdl) == (pytest.approx(1 * 104 / litres * 1.5 * 4), Decimal("4.8"))


def test_a_variant_may_use_other_units():
    method = variant(PAH, 'result.unit = "ng/m3"\ncalibration.unit = "mg/L"')
    found = result(clean(method), "S02", "Pyrene")
    assert (found.unit, found.value, found.mdl) == ("ng/m³", pytest.approx(2000 / 144), Decimal("0.3473"))


@pytest.mark.parametrize("method", METHODS)
def test_every_trail_can_be_worked_through_as_printed(method):
    signs = str.maketrans("×−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "*--0123456789")
    steps = [step for f in evaluate(clean(method, scatter=0.015)).figures.values() for step in f.steps if step.term]
    assert len(steps) > 300
    for step in steps:
        printed = re.sub("×10(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹])", "e", step.term.filled).translate(signs).replace("√", "sqrt")
        assert eval(printed, {"sqrt": math.sqrt}) == pytest.approx(step.term.value, rel=1e-5), step
