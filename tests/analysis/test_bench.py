"""From received samples to results: preparation, standards, run order, and what follows from a run."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from analysis.actions import records, runs, standards, studies
from analysis.actions.received import add_received
from analysis.importers.folder.reading import read_folder
from analysis.models import Batch, Standard, Study
from demo import bench, stores
from demo.exports import batch_table
from demo.faults import scaled
from lims.core.plain.archives import unzip
from lims.core.plain.digits import clock
from lims.core.plain.problems import Refusal
from qc.rules.answer import answer
from qc.rules.evaluate import evaluate
from sampling.actions import media
from tests.analysis import vendors
from tests.batches import NB, OD, PAH, PCB, VOC
from tests.sampling.conftest import Lab, ago, first, ticked
from tests.sampling.test_custody import text_of
from tests.sampling.test_media import clean, standing
from tests.web import answer_of, at, confirm, drop, new_batch, problems_in

TO_STANDARD = 101 / 101.325 * 273.15 / 285.15
SOON = timedelta(minutes=1)


@pytest.fixture
def lab(people):
    return Lab(people)


@pytest.fixture
def gcms(analyst):
    return bench.instrument(analyst, "MS-1", ago(days=0))


def prepared(lab, gcms, method, matrix="ambient", prefix="M"):
    lab.media(method, matrix, prefix=prefix)
    batch = add_received(
        actor=lab.analyst, samples=[first(lab.receive(lab.hand_in(lab.issue(lab.plan(method, matrix)))))]
    )
    bench.prepare(lab.analyst, batch, ago(minutes=50))
    bench.set_up(lab.analyst, batch, gcms, ago(days=0))
    return batch


def run(web, analyst, batch, write=batch_table, change=lambda content: content, start=None):
    web.post(at(batch, "bench/run/"), {"minutes": 30})
    content = change(bench.simulated_run(batch, start or ago(minutes=45), between=SOON))
    for tune in (injection for injection in content.injections if injection.role == "tune"):
        typed = {"acquired": tune.acquired, "abundances": dict(tune.spectrum), "resolution": tune.resolution}
        records.record_tune(actor=analyst, batch=batch, name=tune.name, **typed)
    drop(web, batch, ("run", write(content)))
    response = confirm(web, batch)
    assert response.status_code == 302, problems_in(response)
    return answer_of(web, batch)


def unmet(data):
    return {(check["rule"], check["status"]) for check in data["checks"] if check["status"] != "pass"}


@pytest.mark.parametrize(
    ("method", "matrix", "write", "compound", "expected"),
    [
        (PAH, "ambient", batch_table, "Pyrene", 2 / (143.8 * TO_STANDARD)),
        (NB, "fugitive", vendors.shimadzu, "Nitrobenzene", 0.5 / (0.349 * 60 * TO_STANDARD)),
        (PCB, "stack", vendors.targetlynx_xml, "PCB-77", 5 / 100 * 1000 / (2.7 * TO_STANDARD)),
        (VOC, "ambient", vendors.tracefinder, "Toluene", 25 / 240),
        (OD, "ambient", batch_table, "Thiophene", 84 / 22.4),
    ],
)
def test_from_received_samples_to_results_with_no_number_retyped(
    lab, web, gcms, method, matrix, write, compound, expected
):
    batch = prepared(lab, gcms, method, matrix)
    data = run(web, lab.analyst, batch, write)
    found = next(row for row in data["results"] if row["compound"] == compound)
    assert found["value"] == pytest.approx(expected, rel=1e-3 if method == OD else 1e-9)
    assert unmet(data) == ({("instrument-limit", "not_assessed")} if method == PCB else set())
    assert batch.run_order[-1]["name"] in web.get(at(batch, "bench/run.csv")).text
    again = answer(evaluate(read_folder(unzip(web.get(at(batch, "folder.zip")).content, "folder.zip")).batch))
    assert (again["results"], again["checks"]) == (data["results"], data["checks"])


def test_a_step_is_entered_once_with_its_exceptions_and_is_judged(lab, web, gcms):
    round = lab.receive(lab.handed_in(PAH))
    batch = add_received(actor=lab.analyst, samples=[first(round)])
    assert list(batch.preparations.order_by("pk").values_list("sample__kind", flat=True)) == [
        "sample",
        "field_blank",
        "trip_blank",
        "lab_blank",
        "blank_spike",
    ]
    own, page = batch.preparations.earliest("pk"), at(batch, "bench/steps/soxhlet/")
    typed = {"hours:all": "16", "cycles_per_h:all": "4", f"hours:{own.pk}": "15"}
    assert "Finished at is not recorded" in problems_in(web.post(page, typed))
    web.post(page, typed | {"at:all": clock(ago(minutes=50))})
    assert "Give a reason" in problems_in(web.post(page, {f"hours:{own.pk}": "16"}))
    checks = [c for c in run(web, lab.analyst, batch)["checks"] if c["rule"] == "bench-step"]
    assert [c["subject"] for c in checks if c["status"] == "fail"] == [
        own.sample.code,
        f"{batch.run_order[-1]['name']} (dup)",
    ]
    assert any("“Concentration” is not recorded" in c["message"]["en"] for c in checks)
    assert batch.preparations.filter(extracted=None).count() == 0
    assert all(
        part in text_of(web.get(at(batch, "bench/sheet.pdf"))) for part in ("Soxhlet", "Analyst", own.sample.code)
    )


def test_a_spike_follows_from_its_solution_and_a_recall_reaches_every_result(lab, web, gcms):
    batch = prepared(lab, gcms, PAH)
    own = batch.preparations.earliest("pk")
    working = own.steps.get(key="surrogate-spike").standard
    assert (working.concentration, own.extraction_spike) == (40, 4)
    run(web, lab.analyst, batch)
    web.post(at(batch, "samples/"), {f"extraction_spike:{own.pk}": "5", "reason": "Looks better"})
    assert ("standard", "fail") in unmet(answer_of(web, batch))
    web.post(at(batch, "samples/"), {f"extraction_spike:{own.pk}": "4", "reason": "Back"})
    assert not unmet(answer_of(web, batch))
    assert all(name in web.get(working.parent.get_absolute_url()).text for name in (batch.code, own.sample.code))
    web.post(f"{working.parent.get_absolute_url()}recall/", {"reason": "The maker withdrew it"})
    assert all("standard" in row["flags"] for row in answer_of(web, batch)["results"])


@pytest.mark.parametrize(("method", "kind", "days"), [(NB, "working", 61), (OD, "gas_2", 2), (PAH, "working", 100)])
def test_a_dilution_outlasts_neither_its_shelf_life_nor_its_parent(analyst, method, kind, days):
    day = ago(days=200).date()
    about = {"actor": analyst, "name": "Mix", "made_on": day}
    lot = standards.register_lot(
        family=method,
        certificate="A",
        concentration=Decimal(2000),
        unit="µg/mL",
        valid_until=day + timedelta(days=100),
        **about,
    )
    about |= {"parent": lot, "kind": kind, "taken_ml": Decimal("0.25"), "made_up_ml": Decimal(10)}
    made = standards.dilute(**about)
    assert (made.concentration, made.valid_until) == (50, day + timedelta(days=days))
    with pytest.raises(Refusal, match="It expired"):
        standards.dilute(**about | {"made_on": ago(days=0).date()})


def test_an_expired_standard_is_flagged(lab, web, gcms):
    batch = prepared(lab, gcms, OD)
    Standard.objects.update(valid_until=ago(days=2).date())
    assert unmet(run(web, lab.analyst, batch)) == {("standard", "fail")}


def test_a_calibration_serves_later_batches_until_a_check_fails_or_maintenance_ends_it(lab, web, gcms):
    source, middle, last = (prepared(lab, gcms, PAH) for _ in range(3))
    run(web, lab.analyst, source, start=ago(minutes=49))
    for batch in (middle, last):
        runs.set_up(
            actor=lab.analyst, batch=batch, instrument=gcms, calibration_from=source, standards=batch.standards.all()
        )
    data = run(web, lab.analyst, last, start=ago(minutes=15))
    assert (unmet(data), last.injections.filter(role="calibration").count()) == (set(), 0)
    assert data["calibration"][0]["points"][0]["injection"].startswith(source.code)

    def drifted(content):
        return scaled(content, next(i.name for i in content.injections if i.role == "check"), "Pyrene", 2)

    run(web, lab.analyst, middle, change=drifted, start=ago(minutes=30))
    assert (unmet(answer_of(web, source)), unmet(answer_of(web, last))) == (set(), {("calibration-source", "fail")})
    web.post(at(middle, "withdraw/"), {"reason": "The wrong vial", "withdrawn": "yes"})
    assert not unmet(answer_of(web, last))
    web.post(
        f"/equipment/{gcms.pk}/maintenance/",
        {"at": clock(ago(minutes=20)), "what": "New column", "ends_calibration": "on"},
    )
    assert unmet(answer_of(web, last)) == {("calibration-source", "fail")}


def test_each_odorant_batch_calibrates_anew(lab, web, gcms):
    source, later = prepared(lab, gcms, OD), prepared(lab, gcms, OD, prefix="N")
    run(web, lab.analyst, source)
    with pytest.raises(Refusal, match="where the method allows"):
        runs.set_up(actor=lab.analyst, batch=later, instrument=gcms, calibration_from=source)


def test_a_second_extraction_keeps_the_first_and_marks_it(lab, web, gcms):
    batch = prepared(lab, gcms, PAH)
    before, again = run(web, lab.analyst, batch), ticked("to-batch", [batch.preparations.earliest("pk").sample])
    assert web.post(again).status_code == 200
    web.post(again, {"reason": "Low surrogates"})
    after = answer_of(web, batch)
    assert (Batch.objects.count(), unmet(after)) == (2, {("repeated", "warn")})
    assert [row["value"] for row in after["results"]] == [row["value"] for row in before["results"]]


def study_batch(lab, web, gcms, method, *tests):
    batch = new_batch(web, method)
    for key, serial, known in tests:
        studies.add_study(actor=lab.analyst, batch=batch, key=key, serial=serial, known=known and Decimal(known))
    bench.prepare(lab.analyst, batch, ago(minutes=50))
    bench.set_up(lab.analyst, batch, gcms, ago(days=0))
    return batch


def holding_level(content, sample, level, factor=1):
    """The sample's injections, with a calibration level's targets in them."""
    like = next(i.name for i in content.injections if (i.role, i.level) == ("calibration", level))
    for injection in (i for i in content.injections if i.sample.startswith(sample) and i.section != "back"):
        for target in content.method.targets:
            content = scaled(content, injection.name, target.name, factor, like=like)
    return content


def test_a_cleanliness_check_from_the_gc_ms_releases_its_lot_and_a_reintegration_holds_it(lab, web, gcms):
    clean(lab, stores.registered(lab.analyst, OD, "ambient", "AB", ago(days=9)), ago(days=1))
    batch = study_batch(lab, web, gcms, OD, ("cleanliness", "a", None))
    assert standing("B")[0] == "due"
    run(web, lab.analyst, batch)
    assert standing("B") == ("ready", "")
    dirty = holding_level(bench.simulated_run(batch, ago(minutes=45), between=SOON), "A", 1)
    assert "Peaks that change" in drop(web, batch, ("again", batch_table(dirty))).text
    confirm(web, batch, reason="Integrated again")
    assert "Thiophene" in " ".join(Study.objects.get().found)
    assert "failed, which holds all" in standing("B")[1]


def test_a_test_in_a_run_whose_check_failed_releases_nothing(lab, web, gcms):
    clean(lab, stores.registered(lab.analyst, OD, "ambient", "AB", ago(days=9)), ago(days=1))
    batch = study_batch(lab, web, gcms, OD, ("cleanliness", "A", None))
    run(
        web,
        lab.analyst,
        batch,
        change=lambda c: scaled(c, next(i.name for i in c.injections if i.role == "check"), "Styrene", 0.1),
    )
    assert standing("B")[0] == "due"
    assert "“Calibration check” has not passed" in web.get(at(batch, "bench/")).text


@pytest.mark.parametrize(("recovered", "state"), [(0.95, "ready"), (0.85, "due")])
def test_desorption_efficiency_and_the_lot_blank_of_tubes(lab, web, gcms, recovered, state):
    version = stores.version_of(NB)
    lot = media.prepare_lot(
        actor=lab.analyst, version=version, matrices=["ambient", "fugitive"], count=3, at=ago(days=1), values={}
    )
    batch = study_batch(
        lab, web, gcms, NB, ("desorption-efficiency", f"{lot}-001", "0.5"), ("lot-blank", f"{lot}-002", None)
    )
    run(web, lab.analyst, batch, change=lambda content: holding_level(content, f"{lot}-001", 3, recovered))
    assert float(Study.objects.get(known="0.5").found["efficiency_pct:Nitrobenzene"]) == pytest.approx(recovered * 100)
    assert [standing(f"{lot}-00{number}")[0] for number in (1, 3)] == ["spent", state]


def test_inertness_needs_its_second_injection_a_day_later(lab, web, gcms):
    lab.media(OD, count=1, days_ago=5)
    batch = study_batch(lab, web, gcms, OD, ("inertness", "M01", 3))
    run(web, lab.analyst, batch, change=lambda content: holding_level(content, "M01", 3, 0.9), start=ago(hours=26))
    assert "again after 24 h" in Study.objects.get().waiting_for["en"]
    content = holding_level(bench.simulated_run(batch, ago(minutes=45), between=SOON), "M01", 3, 0.45)
    tune = content.injections[0]
    records.record_tune(
        actor=lab.analyst, batch=batch, name="next day", acquired=tune.acquired, abundances=dict(tune.spectrum)
    )
    later = replace(content.injections[-1], name="later")
    peaks = tuple(replace(p, injection="later") for p in content.peaks if p.injection == content.injections[-1].name)
    drop(web, batch, ("later", batch_table(replace(content, injections=(later,), peaks=peaks))))
    confirm(web, batch)
    found = Study.objects.get().found
    assert [float(found[f"{name}:Thiophene"]) for name in ("recovery_pct", "change_pct")] == pytest.approx([90, -50])
    assert "Inertness check" in standing("M01")[1]


def test_the_instruments_detection_limit_is_t_times_s_of_seven_runs(lab, web, gcms):
    def scattered(content):
        content = holding_level(content, "IDL", 1)
        names = [i.name for i in content.injections if i.sample.startswith("IDL")]
        for name, factor in zip(names, (0.9, 0.9, 0.9, 1, 1.1, 1.1, 1.1), strict=True):
            content = scaled(content, name, "PCB-77", factor)
        return content

    run(
        web,
        lab.analyst,
        study_batch(lab, web, gcms, PCB, ("instrument-limit", "", 1)),
        vendors.targetlynx_xml,
        scattered,
    )
    labelled = 1000 / 0.03 / 1000 * 0.9 / 100
    assert float(Study.objects.get().found["limit_pg"]) == pytest.approx(3.143 * 0.02 / labelled)
    later = run(web, lab.analyst, prepared(lab, gcms, PCB, "stack"), vendors.targetlynx_xml)
    assert unmet(later) == {("instrument-limit", "fail")}


@pytest.mark.parametrize(("volume_ul", "agrees"), [("100", True), ("50", False)])
def test_the_sampling_standards_solution_must_give_the_amount_issued(lab, web, gcms, volume_ul, agrees):
    batch = prepared(lab, gcms, PCB, "stack")
    solution = bench.solution(lab.analyst, batch.method, "Sampling standard", 1000, ago(days=0))
    typed = {"at:all": clock(ago(hours=5)), "standard:all": solution.code, "volume_ul:all": volume_ul}
    web.post(at(batch, "bench/steps/sampling-solution/"), typed)
    assert (("standard", "fail") not in unmet(run(web, lab.analyst, batch, vendors.targetlynx_xml))) == agrees
