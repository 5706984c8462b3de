from dataclasses import replace

import pytest

from analysis.importers.folder.reading import read_folder
from analysis.importers.folder.writing import write_folder
from demo.faults import scaled, with_peak
from lims.core.plain.problems import Refusal
from methods.engine.batch import Judgement
from qc.rules.evaluate import evaluate
from tests.batches import NB, OD, PAH, PCB, clean, every, findings, flagged, rerun, result, without
from tests.web import answer_of, at, upload


def judged(batch, kind, injection="", compound="", choice=""):
    made = Judgement(kind=kind, injection=injection, compound=compound, choice=choice, reason="Seen in the trace")
    return replace(batch, judgements=(*batch.judgements, made))


def test_a_rejected_peak_is_not_detected_and_says_why():
    batch = judged(clean(PAH), "reject-peak", "S02", "Pyrene")
    assert result(batch, "S02", "Pyrene").reported == "ND"
    assert flagged(batch, "judgement") == {("S02", "Pyrene")}
    assert read_folder(write_folder(batch)).batch.digest == batch.digest != clean(PAH).digest


def test_rejecting_a_blanks_peak_warns_on_every_result_of_that_compound():
    batch = judged(clean(PAH), "reject-peak", "LB", "Pyrene")
    assert flagged(batch, "judgement") == every(batch, compounds=["Pyrene"])


def test_a_level_is_dropped_but_never_below_the_minimum():
    batch = judged(scaled(clean(PAH), "CAL-6", "Pyrene", 3), "drop-level", "CAL-6", "Pyrene")
    assert result(batch, "S02", "Pyrene", "amounts").value == pytest.approx(2)
    assert next(c for c in evaluate(batch).curves if c.compound.name == "Pyrene").top == 8
    with pytest.raises(Refusal, match="Pyrene would have fewer than 5 levels"):
        evaluate(judged(batch, "drop-level", "CAL-1"))


def test_another_model_is_used_only_while_it_passes():
    def used(batch):
        return next(c for c in evaluate(batch).curves if c.compound.name == "Thiophene").used.model

    batch = judged(clean(OD), "model", compound="Thiophene", choice="linear")
    assert (used(clean(OD)), used(batch)) == ("mean_rrf", "linear")
    bent = scaled(batch, "CAL-5", "Thiophene", 1.5)
    assert (used(bent), findings(bent, "judgement")) == ("mean_rrf", {("calibration", "Thiophene", "fail")})


def test_a_qualifier_quantifies_on_a_calibration_of_its_own():
    batch = clean(OD)
    batch = with_peak(batch, "S02", "Thiophene", area=batch.peak["S02", "Thiophene"].area * 3)
    assert result(batch, "S02", "Thiophene", "amounts").value == pytest.approx(3)
    assert result(
        judged(batch, "qualifier", "S02", "Thiophene", "45"), "S02", "Thiophene", "amounts"
    ).value == pytest.approx(1)


def test_the_analyst_chooses_among_injections():
    batch = rerun(clean(PAH), "S02", "again", 1.1)
    assert result(batch, "S02", "Pyrene").injections == ("again",)
    batch = judged(batch, "use-injection", "S02", "Pyrene")
    assert [result(batch, "S02", name).injections for name in ("Pyrene", "Chrysene")] == [("S02",), ("again",)]


def test_a_second_injection_counts_as_the_pah_duplicate():
    batch = rerun(without(clean(PAH), "S01-DUP"), "S02", "again", 2)
    batch = replace(batch, samples=tuple(s for s in batch.samples if s.kind != "duplicate"))
    assert ("duplicate", None, "fail") in findings(batch, "control-missing")
    batch = judged(batch, "duplicate", "again")
    assert not findings(batch, "control-missing")
    deviations = [c.value for c in evaluate(batch).checks if (c.rule, c.compound) == ("duplicate", "Pyrene")]
    assert deviations == [pytest.approx(100 / 3)]


@pytest.mark.parametrize(
    ("method", "made", "message"),
    [
        (PAH, ("reject-peak", "CAL-1", "Pyrene"), "does not fit this injection"),
        (PAH, ("reject-peak", "S02", "Chrysene-d12"), "is not a target"),
        (PAH, ("duplicate", "S02"), "second injection"),
        (NB, ("duplicate", "S02-F"), "only where the method says so"),
        (PCB, ("qualifier", "S02", "PCB-77", "291.9194"), "cannot be quantified"),
        (PAH, ("model", "", "Pyrene", "cubic"), "is not one of"),
    ],
)
def test_what_cannot_be_judged(method, made, message):
    with pytest.raises(Refusal, match=message):
        evaluate(judged(clean(method), *made))


def test_a_judgement_from_the_trail_needs_a_reason_and_can_be_withdrawn(web):
    def reported():
        return next(
            r["reported"] for r in answer_of(web, batch)["results"] if (r["sample"], r["compound"]) == ("S02", "Pyrene")
        )

    batch = upload(web, clean(PAH))
    before = reported()
    options = next(
        found for _, found in web.get(at(batch, "trail/?part=results&of=S02&compound=Pyrene")).context["peaks"] if found
    )
    assert web.post(options[0][1]).status_code == 200
    assert "trail" in web.post(options[0][1], {"reason": "Column bleed"}).url
    assert (reported(), "Column bleed" in web.get(at(batch, "history/")).text) == ("ND", True)
    web.post(at(batch, f"judgements/{batch.judgements.get().pk}/withdraw/"), {"reason": "It is real"})
    assert reported() == before


def test_a_qualifier_whose_check_fails_gives_no_result():
    batch = clean(OD)
    halved = tuple(area / 2 for area in batch.peak["CCV-1", "Thiophene"].qualifiers)
    batch = judged(with_peak(batch, "CCV-1", "Thiophene", qualifiers=halved), "qualifier", "S02", "Thiophene", "45")
    assert result(batch, "S02", "Thiophene").reason.en == "the check CCV-1 does not pass on m/z 45"
