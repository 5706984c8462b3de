"""Dropping exports on a batch, through the pages."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from analysis.importers.formats import read_export
from analysis.importers.incoming import gather
from analysis.importers.matching import Matcher
from analysis.importers.proposal import propose
from analysis.models import Peak
from demo.exports import batch_table
from demo.faults import scaled
from lims.core.plain.archives import zipped
from methods.actions import load_method
from tests.analysis.layouts import BATCH_TABLE, QUANT_REPORT, QUANT_REPORT_ZH, detail
from tests.batches import NB, OD, PAH, VOC, clean, injection
from tests.web import answer_of, at, confirm, drop, new_batch, problems_in

VARIANT = b"""
id = "origin"
title = "Through the origin"
extends = "hj646-2013"
calibration.levels = [0.025, 0.05, 0.1, 0.5, 1, 2]
calibration.models = [{ model = "origin", r = { min = 0.99 } }]
compounds."Naphthalene-d8".amount = 0.2
"""


def amount(data, injection, compound):
    return next(row for row in data["amounts"] if (row["injection"], row["compound"]) == (injection, compound))


@pytest.mark.parametrize("method", [PAH, NB, VOC, OD])
def test_roles_levels_kinds_and_sections_are_proposed_rightly(web, method):
    content, batch = clean(method), new_batch(web, method)
    drop(web, batch, ("run.csv", batch_table(content)))
    assert confirm(web, batch).status_code == 302
    stored = batch.injections.order_by("pk").values_list(
        "name", "role", "level", "section", "preparation__sample__name"
    )
    assert list(stored) == [(i.name, i.role, i.level, i.section, i.sample or None) for i in content.injections[1:]]
    samples = batch.preparations.values_list("sample__name", "sample__kind", "sample__parent__name")
    assert set(samples) == {(s.code, s.kind, s.parent or None) for s in content.samples}


def test_from_an_export_to_a_result_by_filling_in_the_sample(web):
    batch = new_batch(web, PAH)
    drop(web, batch, ("run.csv", batch_table(clean(PAH))))
    confirm(web, batch)
    assert {row["reported"] for row in answer_of(web, batch)["results"]} == {None}
    key = batch.preparations.get(sample__name="S02").pk
    web.post(at(batch, "samples/"), {f"volume_m3:{key}": "100", f"extract_ml:{key}": "1"})
    assert {row["reported"] for row in answer_of(web, batch)["results"] if row["sample"] == "S02"} == {"0.0200"}


def test_a_detail_file_brings_its_calibration_and_its_bad_level_warns(web, people):
    load_method(actor=people["qa"], file="origin.toml", data=VARIANT)
    batch = new_batch(web, "origin")
    drop(web, batch, ("a.XLS", detail()))
    confirm(web, batch)
    data = answer_of(web, batch)
    xs, ys = (0.025, 0.05, 0.1, 0.5, 1, 2), (0.025, 0.1, 0.1, 0.5, 1, 2)
    slope = sum(x * y for x, y in zip(xs, ys, strict=True)) / sum(x * x for x in xs)
    assert amount(data, "UNKNOWN", "Naphthalene")["value"] == pytest.approx(0.15 / slope)
    assert [c["subject"] for c in data["checks"] if (c["rule"], c["status"]) == ("read-back", "warn")] == ["L3 [2]"]


def test_levels_that_differ_from_the_methods_are_a_question(web):
    batch = new_batch(web, PAH)
    assert (
        "0.025, 0.05, 0.1, 0.5, 1, 2"
        in drop(web, batch, ("a.XLS", detail(areas=(50, 100, 200, 1000, 2000, 4000)))).text
    )
    assert "Choose which to use" in problems_in(confirm(web, batch))
    assert not batch.injections.exists()
    confirm(web, batch, levels="stated")
    assert amount(answer_of(web, batch), "UNKNOWN", "Naphthalene")["value"] == pytest.approx(0.15)


def test_levels_in_an_unknown_unit_cannot_be_used(web):
    batch = new_batch(web, PAH)
    drop(web, batch, ("a.XLS", detail().replace(b"mg/L", b"%")))
    assert "“%” cannot be converted to µg/mL" in problems_in(confirm(web, batch, levels="stated"))


def test_an_unknown_name_must_be_answered_and_what_was_typed_stays(web):
    batch = new_batch(web, PAH)
    drop(web, batch, ("epatemp.txt", QUANT_REPORT.encode()))
    response = confirm(web, batch, **{"compound:0": "-", "sample:0": "east"})
    assert problems_in(response) == "epatemp.txt, row 23: say which compound “Other” is, or leave it out"
    assert 'value="east"' in response.text
    assert confirm(web, batch, **{"compound:0": "-", "compound:1": "Fluorene"}).status_code == 302
    assert Peak.objects.get(compound="Fluorene").area == 5000


def test_ambiguous_dates_are_asked_about(web):
    batch = new_batch(web, VOC)
    assert "Which date is that?" in drop(web, batch, ("run.csv", BATCH_TABLE.replace("3/14/", "3/4/").encode())).text
    confirm(web, batch, levels="batch")
    assert not batch.injections.exists()
    confirm(web, batch, "?date_order=dmy", levels="batch")
    assert {injection.acquired.month for injection in batch.injections.all()} == {4}


def test_a_zip_of_data_folders(web):
    batch = new_batch(web, PAH)
    members = {
        "厂界1.D/epatemp.txt": QUANT_REPORT_ZH.encode("gb18030"),
        "厂界1.D/DATA.MS": b"\x00\x01",
        "厂界1.D/acqmeth.txt": b"oven",
        "RUN 07.D/epatemp.txt": QUANT_REPORT.encode(),
    }
    drop(web, batch, ("run.zip", zipped(members)))
    confirm(web, batch, leave_out_rest="on")
    assert Peak.objects.get(injection__name="厂界1", compound="Chrysene").file == "run.zip/厂界1.D/epatemp.txt"
    assert batch.injections.count() == 2


def test_one_bad_file_refuses_the_whole_drop(web):
    batch = new_batch(web, VOC)
    assert "notes.txt: this is not an instrument export" in problems_in(
        drop(web, batch, ("run.csv", BATCH_TABLE.encode()), ("notes.txt", b"hello"))
    )
    assert not batch.uploads.exists()


def test_the_same_file_changes_nothing_and_a_reintegration_keeps_the_old_peak(web):
    content, batch = clean(PAH), new_batch(web, PAH)
    drop(web, batch, ("run.csv", batch_table(content)))
    confirm(web, batch)
    assert "passed over" in drop(web, batch, ("copy.csv", batch_table(content))).text
    drop(web, batch, ("run.csv", batch_table(scaled(content, "S02", "Pyrene", 1.5))))
    assert "Give a reason" in problems_in(confirm(web, batch))
    confirm(web, batch, reason="baseline redrawn")
    assert list(Peak.objects.filter(superseded=True).values_list("compound", "area")) == [("Pyrene", 200_000)]
    assert amount(answer_of(web, batch), "S02", "Pyrene")["value"] == pytest.approx(3)
    assert "baseline redrawn" in web.get(at(batch, "history/")).text


def test_discarded_files_are_kept_but_not_imported(web):
    batch = new_batch(web, VOC)
    drop(web, batch, ("run.csv", BATCH_TABLE.encode()))
    web.post(at(batch, "files/discard/"), {"upload": batch.uploads.get().pk})
    assert (batch.uploads.get().state, batch.injections.count()) == ("discarded", 0)


def test_a_second_export_of_an_injection_brings_its_dilution_and_says_so(web):
    batch = new_batch(web, PAH)
    drop(web, batch, ("run.csv", batch_table(clean(PAH))))
    confirm(web, batch)
    page = drop(web, batch, ("again.csv", batch_table(injection(clean(PAH), "S02", dilution=5))))
    assert "dilution 5 in the file, 1 in the batch" in page.text
    confirm(web, batch, reason="Diluted")
    assert batch.injections.get(name="S02").dilution == 5


@pytest.mark.parametrize(("labels", "levels"), [("1 2 4 8 10", [2, 3, 4, 5, 6]), ("A B C D E", [None] * 5)])
def test_five_of_six_levels_are_never_numbered_by_rank(labels, levels):
    rows = [f"C{at}.D,Cal,{label},100" for at, label in enumerate(labels.split())]
    text = "\n".join(["Sample,,,Pyrene Results", "Data File,Type,Level,Area", *rows, ""])
    batch = clean(PAH)
    proposed = propose(batch, gather([read_export(text.encode(), "run.csv")]), Matcher(batch.method, {}))
    assert [assignment.injection.level for assignment in proposed] == levels


def test_a_file_dropped_in_the_wrong_place_or_cut_short_is_told_so(web):
    export = batch_table(clean(PAH))
    refused = web.post("/batches/upload/", {"files": SimpleUploadedFile("run.csv", export)})
    assert "create the batch first" in problems_in(refused)
    assert (
        "not a zip file, or it is damaged" in drop(web, new_batch(web, PAH), ("a.zip", zipped({"a": export})[:99])).text
    )
