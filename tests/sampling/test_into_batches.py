"""Field and media facts reach a batch's checks and its exported folder."""

from dataclasses import replace

import pytest

from analysis.actions.received import add_received
from analysis.importers.folder.reading import read_folder
from analysis.models import Batch
from demo.exports import batch_table
from lims.core.plain.archives import unzip
from lims.core.plain.problems import Refusal
from qc.rules.answer import answer
from qc.rules.evaluate import evaluate
from tests.batches import OD, PAH, clean
from tests.sampling.conftest import ago, first, ticked
from tests.sampling.test_media import check
from tests.web import answer_of, at, confirm, drop, new_batch, problems_in


def export_with(method, code):
    content = clean(method)
    standards = [i for i in content.injections if i.role != "sample"]
    own = replace(next(i for i in content.injections if i.name == "S02"), sample=code, acquired=ago(minutes=1))
    return "run.csv", batch_table(replace(content, injections=(*standards, own)))


def analysed(web, round):
    web.post(ticked("to-batch", round.samples.all()))
    batch = Batch.objects.get()
    drop(web, batch, export_with(round.version.method_id, first(round).code))
    assert confirm(web, batch).status_code == 302
    return batch


def statuses(data, sample, *rules):
    return [{c["status"] for c in data["checks"] if (c["rule"], c["subject"]) == (rule, sample.code)} for rule in rules]


def test_a_result_rests_on_the_field_record_and_follows_its_correction(lab, web):
    round = lab.receive(lab.handed_in(PAH, temperature_c="0", pressure_kpa="101.325", volume_m3="100"))
    batch, sample = analysed(web, round), first(round)
    key = batch.preparations.get(sample=sample).pk
    web.post(at(batch, "samples/"), {f"extract_ml:{key}": "1"})

    def pyrene():
        rows = answer_of(web, batch)["results"]
        return next(row["reported"] for row in rows if (row["sample"], row["compound"]) == (sample.code, "Pyrene"))

    assert pyrene() == "0.0200"
    lab.record(sample, volume_m3="50", reason="Misread")
    assert "0.0200" not in web.get(at(batch)).text
    assert pyrene() == "0.0400"
    refused = web.post(at(batch, "samples/"), {f"volume_m3:{key}": "70", "reason": "Easier here"})
    assert "Correct its field record" in problems_in(refused)


def test_facts_are_judged_and_the_folder_judges_them_alike(lab, web):
    round = lab.receive(lab.handed_in(OD, humidity_pct="85"), seal="broken", decision="deviate", note="Tape torn")
    batch, sample = analysed(web, round), first(round)
    rules = ("humidity", "receipt", "leak", "equipment", "medium")
    assert statuses(answer_of(web, batch), sample, *rules)[1:] == [{"warn"}, {"pass"}, {"pass"}, {"pass"}]

    check(lab, "cleanliness", ago(minutes=1), sample.use.lot, sample.use.medium, amount="9")
    data = answer_of(web, batch)
    assert statuses(data, sample, *rules) == [{"fail"}, {"warn"}, {"pass"}, {"pass"}, {"fail"}]
    assert all("medium" in row["flags"] for row in data["results"] if row["sample"] == sample.code)
    folder = read_folder(unzip(web.get(at(batch, "folder.zip")).content, "folder.zip"))
    again = answer(evaluate(folder.batch))
    assert (again["results"], again["checks"]) == (data["results"], data["checks"])


def test_an_export_that_names_a_received_sample_brings_it_in(lab, web):
    sample, batch = first(lab.receive(lab.handed_in(OD))), new_batch(web, OD)
    drop(web, batch, export_with(OD, sample.code))
    confirm(web, batch)
    assert batch.preparations.get().sample == sample


def test_a_refused_sample_is_not_analysed(lab):
    round = lab.receive(lab.handed_in(PAH), decision="refuse", note="Wet")
    with pytest.raises(Refusal, match="has not been accepted"):
        add_received(actor=lab.analyst, samples=[first(round)])
    assert not Batch.objects.exists()
