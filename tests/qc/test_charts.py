from datetime import timedelta

import numpy
import pytest

from analysis.actions.batches import set_withdrawn
from analysis.actions.runs import record_maintenance
from demo.faults import scaled
from demo.simulation import Simulation
from lims.core.jobs.queue import run_unfinished
from lims.core.plain.problems import Forbidden, Refusal
from methods.engine.definitions import shipped
from qc.charts.actions import fix_baseline
from qc.charts.models import Chart
from qc.charts.run_rules import BOTH, RANGE, UPPER, Limits, limits_of, signal
from tests.batches import NB
from tests.sampling.conftest import ago
from tests.web import upload

LIMITS = Limits(20, 0, (-2, 2), (-3, 3))
NITROBENZENE = "Nitrobenzene"


@pytest.mark.parametrize(
    ("values", "shape", "expected"),
    [
        ([0, 3], BOTH, ""),
        ([0, -3.1], BOTH, "action"),
        ([2.1, 0, 2.1], BOTH, "warning"),
        ([-2.1, 0, 2.1], BOTH, ""),
        ([2.1, 0, 0, 2.1], BOTH, ""),
        ([0.6, 0.4, 0.2, 0, -0.2, -0.4, -0.6], BOTH, "trend"),
        ([0.6, 0.4, 0.2, 0, -0.2, -0.4, -0.6], UPPER, ""),
        ([0.4, 0.4, 0.2, 0, -0.2, -0.4, -0.6], BOTH, ""),
        ([1, 0.5] * 4, BOTH, ""),
        ([*[1, 0.5] * 4, 1], BOTH, "shift"),
    ],
)
def test_each_run_rule_fires_at_its_edge_and_not_before(values, shape, expected):
    assert signal(values, LIMITS, shape) == expected


def test_limits_are_the_mean_with_two_and_three_sample_deviations():
    values, s = [99, 101] * 10, (20 / 19) ** 0.5
    both, blank, pairs = (limits_of(values, shape) for shape in (BOTH, UPPER, RANGE))
    assert (*both.warning, *both.action) == pytest.approx((100 - 2 * s, 100 + 2 * s, 100 - 3 * s, 100 + 3 * s))
    assert blank.action == (None, pytest.approx(100 + 3 * s))
    assert pairs.action == (None, pytest.approx(326.7))
    assert limits_of(values[1:], BOTH) is None
    assert limits_of([0] * 20, UPPER) is None


def checked(web, days_ago, deviations):
    """A batch whose checks read so many per cent off."""
    content = Simulation(shipped(NB), ago(days=days_ago), samples=10 * len(deviations) - 12).batch()
    for number, deviation in enumerate(deviations, 1):
        content = scaled(content, f"CCV-{number}", NITROBENZENE, 1 + deviation / 100)
    return upload(web, content)


def test_a_baseline_leaves_out_failures_and_shows_a_drift_before_any_check_fails(people, web, client_of):
    steady = [1, -2, 0.5, 3, -1, 2, -3, 0, 1.5, -0.5] * 2
    for week, deviations in enumerate([steady[:7], steady[7:14], [*steady[14:], 40]]):
        checked(web, 40 - week * 7, deviations)
    chart, period = Chart.objects.get(kind="check"), {"since": ago(days=41).date(), "until": ago(days=20).date()}
    with pytest.raises(Forbidden):
        fix_baseline(actor=people["analyst"], chart=chart, **period)
    with pytest.raises(Refusal, match="20 passing points"):
        fix_baseline(actor=people["qa"], chart=chart, **period | {"until": ago(days=30).date()})
    qa = client_of("qa")
    assert qa.post(f"{chart.get_absolute_url()}baseline/", period).status_code == 302
    mean, s = numpy.mean(steady), numpy.std(steady, ddof=1)
    assert chart.baseline.of(NITROBENZENE).action == pytest.approx([mean - 3 * s, mean + 3 * s])
    with pytest.raises(Refusal, match="reason"):
        fix_baseline(actor=people["qa"], chart=chart, **period)

    drifting = checked(web, 5, [-4, -4.5])
    assert drifting.evaluations.get().verdicts.filter(rule="check", status="fail").count() == 0
    assert Chart.objects.get(kind="check").signals == {NITROBENZENE: "warning"}
    assert "Two of three beyond a warning limit" in qa.get("/").text
    page = qa.get(chart.get_absolute_url(), {"compound": NITROBENZENE})
    assert [dot.value for dot in page.context["one"].dots] == pytest.approx([*steady, 40, -4, -4.5])
    assert f"/batches/{drifting}/findings/" in page.text
    assert len(qa.get(chart.get_absolute_url()).context["drawings"]) == 7

    set_withdrawn(actor=people["analyst"], batch=drifting, withdrawn=True, reason="Wrong method")
    run_unfinished()
    assert chart.points.count() == 21


def test_each_chart_is_judged_by_its_own_latest_baseline(people, web):
    checked(web, 9, [1, -1])
    check = Chart.objects.get(kind="check")
    other = Chart.objects.exclude(pk=check.pk).earliest("pk")
    wide = {NITROBENZENE: Limits(20, 0, (-1000, 1000), (-2000, 2000))}
    for chart, limits in ((check, wide), (check, {NITROBENZENE: LIMITS}), (other, wide)):
        chart.baselines.create(since=ago(days=30).date(), until=ago(days=10).date(), limits=limits, by=people["qa"])
    latest = checked(web, 5, [0, 4])
    assert {chart.kind: chart.signals for chart in Chart.objects.exclude(signals={})} == {
        "check": {NITROBENZENE: "action"}
    }
    for chart in Chart.objects.all():
        assert chart.last_at == max(point.at for point in chart.points.all())

    set_withdrawn(actor=people["analyst"], batch=latest, withdrawn=True, reason="Wrong method")
    run_unfinished()
    assert not Chart.objects.exclude(signals={}).exists()


def test_calibrations_and_maintenance_are_marked(work, web):
    for days in (9, 3):
        work.imported(Simulation(shipped(NB), ago(days=days)).batch(), "Run")
    at = ago(days=3) - timedelta(days=1)
    record_maintenance(actor=work.analyst, instrument=work.instrument, at=at, what="New liner", ends_calibration=True)
    run_unfinished()
    one = web.get(Chart.objects.get(kind="check").get_absolute_url(), {"compound": NITROBENZENE}).context["one"]
    assert sorted(mark.kind for _, mark in one.marks) == ["calibration", "calibration", "maintenance"]
    assert one.dots[0].x < next(x for x, mark in one.marks if mark.kind == "maintenance") < one.dots[1].x
