import json

import pytest

from analysis.importers.folder.writing import write_folder
from lims.cli import main
from tests.batches import PAH, PCB, as_zip, clean, on_disk, sample


def test_the_table_shows_results_flags_and_findings(tmp_path, capsys):
    assert main(["compute", str(on_disk(write_folder(sample(clean(PAH), "S02", storage_c=9)), tmp_path))]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "S02 Pyrene 0.0139 0.0004 µg/m³ storage" in lines
    assert "Failed: Storage · S02 [8.2]" in lines
    assert "Warmest storage is 9 °C, outside the limit (≤ 4 °C)." in lines


def test_a_zip_in_chinese(tmp_path, capsys):
    (tmp_path / "batch.zip").write_bytes(as_zip(clean(PAH)))
    assert main(["compute", str(tmp_path / "batch.zip"), "--lang", "zh"]) == 0
    assert "苯并(a)芘" in capsys.readouterr().out


def test_json_has_results_totals_and_a_clause_for_every_check(tmp_path, capsys):
    main(["compute", str(on_disk(write_folder(clean(PCB)), tmp_path)), "--json"])
    data = json.loads(capsys.readouterr().out)
    expected = {
        "sample": "S01",
        "compound": "PCB-77",
        "value": pytest.approx(25),
        "unit": "pg/m³",
        "mdl": "0.8",
        "reported": "25.0",
        "flags": [],
    }
    assert {key: data["results"][0][key] for key in expected} == expected
    assert (data["totals"][0]["total"], data["totals"][0]["reported"]) == ("TEQ", "3.27")
    assert all(check["clause"] for check in data["checks"])


def test_a_refusal_exits_2_and_prints_no_result(tmp_path, capsys):
    assert (
        main(["compute", str(on_disk(write_folder(sample(clean(PAH), "S02", volume_m3=0)), tmp_path)), "--json"]) == 2
    )
    assert capsys.readouterr() == ("", "samples.csv, row 7: S02: Measured volume (volume_m3) cannot be 0\n")
    assert main(["compute", str(tmp_path / "nowhere")]) == 2
