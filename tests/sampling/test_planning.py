import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, connection

from lims.core.plain.problems import Refusal
from sampling.actions import rounds
from sampling.actions.plan_tables import import_plan, plan_table
from sampling.models import Campaign, CustodyEvent, Point, Round, Sample, Use
from tests.analysis.test_exports import workbook
from tests.batches import NB, OD, PAH, PCB, VOC
from tests.sampling.conftest import first
from tests.web import problems_in

PLAN = """\
Site,Point,Latitude,Longitude,Day,Method,Matrix,Number of samples
厂界,东门,41.5,123.25,2031-03-07,odorants-draft,fugitive,2
厂界,西门,,,2031-03-07,odorants-draft,fugitive,
厂界,东门,,,2031-03-14,HJ 646-2013,ambient,
"""


def kinds(round):
    return Counter(round.samples.values_list("kind", flat=True))


def at_once(work, jobs):
    def run(job):
        try:
            with suppress(Refusal):
                return work(job)
        finally:
            connection.close()

    with ThreadPoolExecutor(6) as pool:
        return [done for done in pool.map(run, jobs) if done]


@pytest.mark.parametrize(
    ("method", "matrix", "samples", "controls"),
    [
        (OD, "ambient", 20, {"trip_blank": 1, "duplicate": 1}),
        (OD, "ambient", 21, {"trip_blank": 1, "duplicate": 2}),
        (PAH, "ambient", 2, {"trip_blank": 1, "field_blank": 1}),
        (PCB, "stack", 3, {"field_blank": 1}),
    ],
)
def test_planning_adds_the_controls_that_the_standard_asks_for(lab, method, matrix, samples, controls):
    round = lab.plan(method, matrix, samples)
    assert kinds(round) == {"sample": samples, **controls}
    assert all("§" in sample.why["en"] for sample in round.samples.exclude(kind="sample"))
    assert all(re.fullmatch(r"S\d\d-\d{6}", sample.code) for sample in round.samples.all())


def test_only_media_that_are_fit_on_the_day_are_reserved(lab):
    lab.media(OD, "fugitive", prefix="F")
    lab.media(OD, days_ago=25, prefix="OLD")
    lab.media(OD, count=2, days_ago=1, prefix="NEW")
    round = lab.plan(OD, days_ahead=10)
    assert [s.use and s.use.medium.serial for s in round.samples.order_by("pk")] == ["NEW01", "NEW02", None]
    lab.media(OD, count=1, days_ago=0, prefix="LAST")
    assert rounds.reserve_media(actor=lab.field, round=round) == 0


def test_cancelling_frees_a_reserved_medium(lab):
    lab.media(OD, count=3)
    rounds.cancel_samples(actor=lab.field, samples=lab.plan(OD).samples.all(), reason="Rain")
    assert all(sample.use for sample in lab.plan(OD).samples.all())


def test_concurrent_plans_repeat_no_code_and_share_no_canister(committing, lab):
    lab.media(OD, count=20)
    assert len(at_once(lambda _: lab.plan(OD), range(12))) == 12
    assert sorted(int(code[-6:]) for code in Sample.objects.values_list("code", flat=True)) == list(range(1, 37))
    assert sorted(Round.objects.values_list("number", flat=True)) == list(range(1, 13))
    assert sorted(Use.objects.values_list("medium__serial", flat=True)) == [f"M{n:02}" for n in range(1, 21)]


def test_a_canister_that_many_want_at_once_is_issued_once(committing, lab):
    wanting = [first(lab.plan(OD)) for _ in range(6)]
    lab.media(OD, count=3)
    assert len(at_once(lambda sample: rounds.choose_medium(actor=lab.field, sample=sample, serial="M01"), wanting)) == 1
    round = Use.objects.get().sample.round
    rounds.reserve_media(actor=lab.field, round=round)
    assert len(at_once(lambda _: lab.issue(round), range(6))) == 1
    assert CustodyEvent.objects.filter(sample=first(round)).count() == 1
    use = first(round).use
    with pytest.raises(IntegrityError):
        Use.objects.create(medium=use.medium, sample=next(s for s in wanting if s != use.sample))


def test_a_copy_keeps_the_intervals_and_has_its_own_samples(lab):
    one, two = lab.plan(NB, "fugitive", 2), lab.plan(VOC, days_ahead=7)
    day = one.day + timedelta(days=90)
    copy = rounds.copy_campaign(actor=lab.field, campaign=lab.campaign, title="Next quarter", first_day=day)
    copied = [(round.day, kinds(round)) for round in copy.rounds.order_by("day")]
    assert copied == [(day, kinds(one)), (day + timedelta(days=7), kinds(two))]


@pytest.mark.parametrize(
    "data",
    [
        PLAN.encode(),
        PLAN.replace("\n", "\r\n").encode("gb18030"),
        PLAN.replace(",", "\t").encode("utf-16"),
        PLAN.replace(",", ";").replace("41.5", "41,5").replace("123.25", "123,25").encode("utf-8-sig"),
        PLAN.replace("2031-03-", "2031/3/").encode(),
        workbook(PLAN),
    ],
    ids=["plain", "gb18030", "unicode text", "semicolons", "slashes", "workbook"],
)
def test_a_plan_as_people_save_it(lab, data):
    import_plan(actor=lab.field, campaign=lab.campaign, name="plan", data=data)
    assert plan_table(lab.campaign).decode("utf-8-sig").splitlines()[1:] == [
        "厂界,东门,41.5,123.25,2031-03-07,odorants-draft,fugitive,standard,2",
        "厂界,西门,,,2031-03-07,odorants-draft,fugitive,standard,1",
        "厂界,东门,41.5,123.25,2031-03-14,hj646-2013,ambient,standard,1",
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("HJ 646-2013", "HJ 1", "plan.csv, row 4: "),
        ("2031-03-14", "soon", "plan.csv, row 4: "),
        ("41.5", "141.5", "plan.csv, row 2: "),
        ("西门", "东门", "plan.csv, row 3: 厂界 · 东门 is there twice"),
        ("fugitive", "stack", "does not cover"),
    ],
)
def test_a_bad_plan_names_its_row_and_saves_nothing(lab, client_of, old, new, message):
    file = SimpleUploadedFile("plan.csv", PLAN.replace(old, new).encode())
    assert message in problems_in(client_of("field").post(f"/campaigns/{lab.campaign.pk}/import/", {"files": file}))
    assert (Round.objects.count(), Point.objects.count()) == (0, 2)


def test_a_downloaded_plan_can_be_imported_in_either_language(lab, client_of):
    lab.plan(OD, samples=3)
    web = client_of("manager")
    web.post("/campaigns/new/", {"title": "Again", "client": "Secret Client", "team": [lab.field.pk]})
    again = Campaign.objects.get(title="Again")
    table = web.get(f"/campaigns/{lab.campaign.pk}/plan.csv", headers={"Accept-Language": "zh-CN"}).content
    assert "点位" in table.decode()
    web.post(f"/campaigns/{again.pk}/import/", {"files": SimpleUploadedFile("plan.csv", table)})
    assert kinds(again.rounds.get())["sample"] == 3


def test_planning_takes_no_more_queries_for_more_samples(lab, django_assert_max_num_queries):
    lab.media(PAH, count=60)
    with django_assert_max_num_queries(30):
        lab.plan(PAH, samples=50)
