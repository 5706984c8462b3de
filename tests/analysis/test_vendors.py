"""Shimadzu, Thermo and Waters exports, tune files, and tables with mapped columns."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import partial
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from hypothesis import given
from hypothesis import strategies as st
from xlsxwriter import Workbook

from analysis.importers.formats import read_export
from analysis.importers.incoming import gather
from analysis.importers.matching import Matcher
from analysis.importers.tunes import read_tune
from analysis.models import Peak
from demo.faults import with_peak
from lims.core.plain.problems import Refusal
from tests.analysis import vendors
from tests.analysis.test_exports import workbook
from tests.batches import NB, PAH, PCB, VOC, clean
from tests.web import answer_of, at, confirm, drop, new_batch, problems_in

LAYOUTS = {
    "shimadzu": (NB, vendors.shimadzu, 3),
    "tracefinder": (VOC, vendors.tracefinder, 3),
    "xcalibur": (PAH, vendors.xcalibur, 0),
    "targetlynx-summary": (PCB, vendors.targetlynx_summary, 1),
    "targetlynx-summary by sample": (PCB, partial(vendors.targetlynx_summary, by_sample=True), 1),
    "targetlynx-xml": (PCB, vendors.targetlynx_xml, 1),
}
REPORT = """\
Data File : D:\\DATA\\BFB01.D
Acq On    : 11 Mar 2026   8:05 am
| Target | Rel. to | Lower  | Upper  |  Rel.  |   Raw  |  Result   |
|   50   |    95   |     8  |    40  |  18.0  |   3600 |   PASS    |
|   95   |    95   |   100  |   100  | 100.0  |  20000 |   PASS    |
|  173   |   174   |  0.00  |     2  |   0.0  |      0 |   PASS    |
"""
OTHER_TABLE = "Run of 11 March\nFile,Analyte,Resp,Time\nA1,Naphthalene,1200,5.1\nA1,萘-d8,4000,5.0\nA1,Mystery,7,9.9\n"


def small(method):
    batch = clean(method, scatter=0.015, seed=3)
    kept = [i for i in batch.injections if i.role != "tune"]
    return replace(batch, injections=(kept[0], kept[-1]))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_peak_comes_back(layout):
    method, write, qualifiers = LAYOUTS[layout]
    batch = clean(method, scatter=0.015)
    batch = with_peak(batch, "CAL-2", batch.method.targets[0].name, manual=layout != "xcalibur")
    export = read_export(write(batch), "run")
    incoming, matcher = gather([export]), Matcher(batch.method, {})
    assert export.format == layout.split()[0]
    assert [(i.name, i.stated.type, i.acquired) for i in incoming] == [
        (i.name, i.role, i.acquired) for i in batch.injections[1:]
    ]
    read = {(p.injection, p.compound): p for found in incoming for p in matcher.peaks(found) if p.area != 0}
    assert read.keys() == batch.peak.keys()
    for key, peak in batch.peak.items():
        assert (read[key].area, read[key].rt_min, read[key].manual) == (peak.area, peak.rt_min, peak.manual)
        assert read[key].qualifiers == pytest.approx(peak.qualifiers[:qualifiers])


@pytest.mark.parametrize("layout", ["shimadzu", "targetlynx-summary"])
def test_a_text_export_saved_again_as_unicode_text(layout):
    method, write, _ = LAYOUTS[layout]
    data = write(small(method))
    again = data.decode("gb18030" if layout == "shimadzu" else "cp1252").encode("utf-16")
    assert read_export(again, "run").peaks == read_export(data, "run").peaks


SAMPLES = [write(small(method)) for method, write, _ in LAYOUTS.values()] + [REPORT.encode(), OTHER_TABLE.encode()]


@pytest.mark.parametrize("data", SAMPLES, ids=[*LAYOUTS, "tune", "other"])
@given(st.randoms(use_true_random=False))
def test_a_damaged_file_is_read_or_refused(data, random):
    for _ in range(random.randint(1, 4)):
        place = random.randrange(len(data))
        piece = random.choice([b"", b"\t", b",", b"\n", b'"', b"<", b"\xff", b"-", b"e999", b"NaN", b"[Header]\n"])
        data = data[:place] + piece + data[place + random.choice([0, 1, 30, 10**6]) :] or b" "
    with suppress(Refusal):
        assert all(peak.area is None or 0 < peak.area < 1e30 for peak in read_export(data, "run").peaks)
    with suppress(Refusal):
        assert all(abundance >= 0 for _, abundance in read_tune(data, "tune").spectrum)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"<QUANDATASET>", b'<!DOCTYPE a [<!ENTITY b SYSTEM "other.xml">]><QUANDATASET>', "row 2: XML with a DOCTYPE"),
        (b"</QUANDATASET>", b"", "damaged or cut short"),
        (b'<PEAK area="', b'<PEAK area="x', "row 4: .* is not a number"),
    ],
)
def test_bad_xml(old, new, message):
    with pytest.raises(Refusal, match=message):
        read_export(vendors.targetlynx_xml(small(PCB)).replace(old, new), "run.xml")


@pytest.mark.parametrize(
    "data",
    [
        b"m/z,Intensity\n94.9,60\n95.1,40\n172.5,1.5\n",
        "扫描 12\n质荷比;丰度\n94,9;60\n95,1;40\n172,5;1,5\n".encode("gb18030"),
        workbook("m/z,Abundance\n94.9,60\n95.1,40\n172.5,1.5\n"),
    ],
    ids=["csv", "chinese", "workbook"],
)
def test_a_tune_spectrum_is_summed_to_nominal_masses(data):
    assert read_tune(data, "tune").spectrum == ((95, 100), (173, 1.5))


def test_a_tune_report_brings_its_time_and_claims_nothing_of_unlisted_ions(web):
    batch = new_batch(web, VOC)
    web.post(at(batch, "tunes/new/"), {"name": "BFB01", "file": SimpleUploadedFile("tuneeval.txt", REPORT.encode())})
    tune = batch.injections.get()
    assert (tune.spectrum, tune.acquired.day, batch.uploads.get().name) == (
        [[50, 3600], [95, 20000], [173, 0]],
        11,
        "tuneeval.txt",
    )
    assert {c["status"] for c in answer_of(web, batch)["checks"] if c["rule"] == "tune"} == {"pass", "fail"}


def test_a_tune_dropped_among_the_exports_is_sent_to_its_own_page(web):
    assert "this is a tune" in problems_in(drop(web, new_batch(web, VOC), ("tuneeval.txt", REPORT.encode())))


def test_columns_and_names_are_asked_once(web):
    first, second = new_batch(web, PAH), new_batch(web, PAH)
    assert "What are the columns of other.csv?" in drop(web, first, ("other.csv", OTHER_TABLE.encode())).text
    columns = {"column:0": "injection", "column:1": "compound", "column:3": "rt"}
    assert "one for the area" in problems_in(web.post(at(first, "files/columns/"), columns))
    web.post(at(first, "files/columns/"), columns | {"column:2": "area"})
    assert "say which compound “Mystery” is" in problems_in(confirm(web, first))
    confirm(web, first, **{"compound:0": "-"})

    page = drop(web, second, ("next.csv", OTHER_TABLE.replace("1200", "1300").replace(",", "\t").encode("utf-16")))
    assert "Names answered at an earlier import: 1" in page.text
    assert confirm(web, second).status_code == 302
    assert list(Peak.objects.filter(compound="Naphthalene").order_by("pk").values_list("area", "row")) == [
        (1200, 3),
        (1300, 3),
    ]


def test_a_table_with_a_column_for_each_compound(web):
    batch = new_batch(web, PAH)
    page = drop(web, batch, ("wide.csv", "样品,萘,Pyrene\nA1,12,ND\n".encode("gb18030")))
    guessed = {f"column:{position}": chosen for position, *_, chosen in page.context["columns"]}
    web.post(at(batch, "files/columns/"), guessed)
    confirm(web, batch)
    assert dict(Peak.objects.exclude(area=None).values_list("compound", "area")) == {"Naphthalene": 12, "Pyrene": 0}


def test_files_far_beyond_real_use_are_refused():
    with Workbook(out := BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "Name")
        sheet.write("XFD400000", "stray")
    with pytest.raises(Refusal, match="as far as XFD400000"):
        read_export(out.getvalue(), "run.xlsx")
    with pytest.raises(Refusal, match="more than 500000 rows"):
        read_export(b"a,b\n" * 500_001, "run.csv")


@pytest.mark.parametrize(
    ("pattern", "new", "message"),
    [
        (rb"(\t77(?:\.0)?\t[\d.]+\t)", rb"\1\t", "do not line up"),
        (rb"(\t77(?:\.0)?\t[\d.]+\t\d)", rb"\1\t", "do not line up"),
        (rb"(?s)(\t77(?:\.0)?)\t.*", rb"\1", "do not line up"),
        (rb"\t77(?:\.0)?\t", rb"\t51\t", "on m/z 77 here, but on 51"),
    ],
)
def test_a_shimadzu_row_that_is_shifted_cut_or_on_another_ion(pattern, new, message):
    data = re.sub(pattern, new, vendors.shimadzu(clean(NB)), count=1)
    with pytest.raises(Refusal, match=message):
        gather([read_export(data, "run.txt")])
