import csv
import io
import json
import re
from datetime import datetime

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from analysis.importers.crosscheck import Crosscheck
from analysis.importers.formats import read_export
from analysis.importers.incoming import gather
from analysis.importers.matching import Matcher
from lims.cli import main
from lims.core.plain.problems import Refusal
from methods.engine.definitions import shipped
from tests.analysis.layouts import BATCH_TABLE, COMPOUND_TABLE, QUANT_REPORT, QUANT_REPORT_ZH, REPORT, detail
from tests.batches import VOC


def read(text, encoding="utf-8"):
    return read_export(text if isinstance(text, bytes) else text.encode(encoding), "run.csv")


def peaks(export):
    return {(peak.injection, peak.compound): peak for peak in export.peaks}


def areas(export):
    return {key: (peak.area, peak.rt_min) for key, peak in peaks(export).items()}


def rewritten(text, change=lambda cell: cell, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows([change(cell) for cell in row] for row in csv.reader(io.StringIO(text)))
    return out.getvalue()


def workbook(text):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"strings_to_numbers": True}) as book:
        book.add_worksheet("Notes").write(0, 0, "nothing here")
        sheet = book.add_worksheet()
        for number, row in enumerate(csv.reader(io.StringIO(text))):
            sheet.write_row(number, 0, row)
    return out.getvalue()


def test_batch_table():
    export = read(BATCH_TABLE)
    found = peaks(export)["R,1", "Benzene"]
    assert (found.area, found.rt_min, found.manual, found.vendor_amount, found.internal) == (
        4000.5,
        4.103,
        True,
        40,
        "Fluorobenzene",
    )
    assert [(q.mz, q.area, q.ratio_pct) for q in found.qualifiers] == [(77, None, None), (50, None, 14.5)]
    assert (peaks(export)["C2", "Benzene"].area, peaks(export)["R,1", "Toluene"].area) == (10_000, None)
    assert len(export.peaks) == 9
    assert [export.time_of(i).hour for i in export.injections] == [9, 11, 12]


CHINESE = {
    "Sample": "样品",
    "Name": "名称",
    "Data File": "数据文件",
    "Type": "类型",
    "Acq. Date-Time": "采集日期时间",
    "Resp.": "响应",
    "Area": "面积",
}


@pytest.mark.parametrize(
    "data",
    [
        BATCH_TABLE.encode("utf-16"),
        BATCH_TABLE.replace("\n", "\r\n").encode("utf-8-sig"),
        rewritten(BATCH_TABLE, lambda cell: re.sub(r"^(\d+)\.(\d)", r"\1,\2", cell)).encode(),
        rewritten(BATCH_TABLE, lambda cell: re.sub(r"^(\d+)\.(\d)", r"\1,\2", cell), delimiter=";").encode(),
        rewritten(BATCH_TABLE, lambda cell: re.sub(r"^(\d)(\d{3})(\.\d)?$", r"\1,\2\3", cell)).encode(),
        rewritten(BATCH_TABLE, delimiter="\t").encode(),
        rewritten(
            BATCH_TABLE, lambda c: CHINESE.get(c, c.replace("Results", "结果").replace("Qualifier", "定性峰"))
        ).encode("gb18030"),
        workbook(BATCH_TABLE),
    ],
    ids=["utf-16", "bom-crlf", "decimal-comma", "semicolon", "thousands", "tab", "chinese", "xlsx"],
)
def test_a_batch_table_as_people_save_it(data):
    assert areas(read(data)) == areas(read(BATCH_TABLE))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BATCH_TABLE.replace("4000.5", "4OOO"), "run.csv, row 5: Benzene: “4OOO” is not a number"),
        (BATCH_TABLE.replace("4000.5", "-4"), "run.csv, row 5: Benzene: -4 is negative"),
        (BATCH_TABLE.replace("4000.5", "4,000.5"), "run.csv, row 5: this row has more cells"),
        (BATCH_TABLE + BATCH_TABLE.splitlines()[2], "run.csv, row 6: C1 repeats run.csv, row 3"),
        (BATCH_TABLE.replace("False,5.0,", "False,"), "run.csv, row 3: this row has fewer cells"),
        (BATCH_TABLE + BATCH_TABLE.splitlines()[2].replace("1000", "999"), "run.csv, row 6: C1 repeats run.csv, row 3"),
        (QUANT_REPORT + "  13) Pyrene     6.109  202     43", "this compound's row cannot be read: 13) Pyrene"),
        (BATCH_TABLE[:-25], "run.csv, row 5: the file ends in the middle"),
        (QUANT_REPORT.replace("12345", "12x45"), "run.csv, row 19: this compound's row cannot be read"),
        ("a,b\n1,2\n", "run.csv: this is not an instrument export"),
        ("", "run.csv: this is not an instrument export"),
    ],
)
def test_bad_exports_name_file_row_and_cause(text, message):
    with pytest.raises(Refusal, match=re.escape(message)):
        read(text)


def test_compound_table_with_repeated_names():
    assert areas(read(COMPOUND_TABLE)) == {
        ("roof", "Benzene"): (4000, 4.103),
        ("roof", "Toluene"): (None, None),
        ("roof (2)", "Benzene"): (4100, 4.105),
        ("roof (2)", "Toluene"): (77, 6.201),
    }


@pytest.mark.parametrize(
    ("text", "encoding"),
    [(REPORT, "gb18030"), (REPORT.replace("顶", "頂"), "big5"), (rewritten(REPORT, delimiter="\t"), "utf-8")],
)
def test_report(text, encoding):
    export = read(text, encoding)
    sample = export.injections[3]
    assert (export.encoding, sample.sample[0], sample.dilution, export.time_of(sample)) == (
        encoding,
        "屋",
        10,
        datetime(2026, 3, 14, 13, 2, 3),
    )
    assert [peak.area for peak in export.peaks] == [100, 200, 900, 300, None]


def test_crosscheck_leaves_out_disabled_levels_and_checks_and_applies_the_dilution():
    export = read(REPORT)
    assert Crosscheck(export, "linear").amount(peaks(export)["R1", "1,2-Dichlorobenzene"]) == pytest.approx(15)


def test_quantitation_report():
    export = read(QUANT_REPORT)
    (injection,) = export.injections
    assert (injection.name, injection.dilution, export.time_of(injection)) == (
        "RUN 07",
        5,
        datetime(2026, 3, 14, 14, 10),
    )
    assert [(p.compound, p.area, p.manual, p.vendor_amount, p.ions_ok, p.internal[:4]) for p in export.peaks] == [
        ("Naphthalene-d8", 50000, False, 4, None, ""),
        ("Phenanthrene-d10", 60000, True, 4, False, ""),
        ("2-Fluorobiphenyl", 41000, False, 3.1, None, "Naph"),
        ("Naphthalene", 12345, False, 1.01, True, "Naph"),
        ("PCB 52 mix 2", 777, False, 0.2, False, "Phen"),
        ("Anthracene", None, False, None, None, "Phen"),
        ("Pyrene", 90, False, None, True, "Phen"),
        ("Other", 5000, True, 0.5, None, "Phen"),
        ("Chrysene", 321, False, None, False, "Phen"),
    ]


def test_quantitation_report_in_gb18030_keeps_chrysenes_character():
    assert areas(read(QUANT_REPORT_ZH.replace("\n", "\r\n"), "gb18030"))["厂界1", "䓛"] == (3500, 17.05)


def test_detail_through_the_commands(tmp_path, capsys):
    (tmp_path / "a.XLS").write_bytes(detail(areas=(50, 100, 200, 1000, 2000, 4000)))
    assert main(["crosscheck", str(tmp_path / "a.XLS"), "--model", "origin", "--weight", "1/x", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)["peaks"][1]
    assert (found["amount"], found["manual"], found["qualifiers"][0]["area"]) == (pytest.approx(0.15), True, 180)
    assert main(["read", str(tmp_path / "a.XLS")]) == 0
    assert "UNKNOWN Naphthalene 6.2 1500 0.15 manual" in " ".join(capsys.readouterr().out.split())


def test_matching_by_mz_with_ratios_for_areas_and_nothing_taken_for_absent():
    roof = gather([read(BATCH_TABLE.replace("(77.0)", "(51.0)"))])[-1]
    found = {peak.compound: peak for peak in Matcher(shipped(VOC), {}).peaks(roof)}
    assert found["Benzene"].qualifiers == (None, pytest.approx(4000.5 * 0.145))
    assert (found["Benzene"].vendor_amount, found["Toluene"].area, found["Styrene"].area) == (20, 0, None)


def test_an_unnamed_internal_standard_is_the_methods():
    found = next(incoming for incoming in gather([read(REPORT)]) if incoming.name == "R1")
    assert {p.compound: p.area for p in Matcher(shipped(VOC), {}).peaks(found) if p.area} == {
        "1,2-Dichlorobenzene": 300,
        "1,4-Dichlorobenzene-d4": 2000,
    }


def test_two_files_that_disagree_are_refused():
    with pytest.raises(Refusal, match="RUN 07, Naphthalene has another area"):
        gather([read(QUANT_REPORT), read(QUANT_REPORT.replace("12345", "12399"))])


@given(
    st.sampled_from([BATCH_TABLE, COMPOUND_TABLE, REPORT, QUANT_REPORT, detail().decode()]),
    st.randoms(use_true_random=True),
)
def test_a_damaged_export_is_read_or_refused(text, random):
    for _ in range(20):
        start = random.randrange(len(text))
        damaged = (
            text[:start]
            + random.choice(["", ",", "\n", '"', "\t", "x", "9e999"])
            + text[start + random.choice([0, 1, 30, 9999]) :]
        )
        try:
            outcome = gather([read(damaged)], "mdy")
        except Refusal as refusal:
            outcome = [problem for problem in refusal.problems if problem.en.startswith("run.csv")]
        assert outcome
