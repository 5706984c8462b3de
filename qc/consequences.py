"""What an evaluation means beyond its own batch: for a shared calibration, for media, and for the instrument."""

import statistics
from collections.abc import Sequence
from datetime import datetime, timedelta

from analysis import values
from analysis.actions.runs import note_failed_check
from analysis.actions.studies import conclude
from analysis.models import Batch, Injection, Study
from lims.core.plain.text import Text, say
from methods.engine.requirements import Requirement
from methods.engine.trail import Missing
from methods.engine.units import AMOUNT_UNITS, GRAMS
from methods.engine.vocabulary import RULE_TITLES
from qc.models import Evaluation
from qc.rules.checks import FAIL, NOT_ASSESSED
from sampling.fitness import AMOUNT

# The rules on which any measurement in the run rests.
OF_THE_RUN = ("tune", "calibration", "check", "instrument", "standard", "calibration-source")
STUDENTS_T = {7: 3.143, 8: 2.998, 9: 2.896, 10: 2.821}  # one-sided, 99 %
STANDING_TIME = timedelta(hours=24)


def draw(batch: Batch, evaluation: Evaluation) -> None:
    failed = list(evaluation.verdicts.filter(rule="check", status=FAIL).values_list("subject", flat=True))
    first = batch.injections.filter(name__in=failed).order_by("acquired").first()
    note_failed_check(batch, first.acquired if first and not batch.withdrawn else None)
    for study in Study.objects.filter(preparation__batch=batch).select_related("preparation__sample"):
        injections = list(study.preparation.injections.filter(role="sample").order_by("acquired"))
        try:
            _require_sound_run(batch, evaluation, study, injections)
            found = _measured(batch, evaluation, study, injections)
            conclude(study, {name: f"{number:.9g}" for name, number in found.items()}, injections[-1].acquired, None)
        except Missing as missing:
            conclude(study, None, None, missing.reason)


def _require_sound_run(batch: Batch, evaluation: Evaluation, study: Study, injections: Sequence[Injection]) -> None:
    if batch.withdrawn or study.preparation.removed or not injections:
        raise Missing(say("{sample} has not been injected", sample=study))
    if study.lot and _time(injections[0]) < study.lot.prepared_at:
        raise Missing(say("A lot is checked after it is made, on one of its own media."))
    doubtful = evaluation.verdicts.filter(status__in=(FAIL, NOT_ASSESSED)).order_by("position")
    own = [str(study), *(injection.name for injection in injections)]
    of_run = doubtful.filter(rule__in=OF_THE_RUN).exclude(subject__in=batch.preparations.values("sample__name"))
    if verdict := (of_run | doubtful.filter(subject__in=own)).first():
        raise Missing(
            say("“{rule}” has not passed for {subject}", rule=RULE_TITLES[verdict.rule], subject=verdict.subject)
        )


def _time(injection: Injection) -> datetime:
    if not injection.acquired:
        raise Missing(say("the time of {injection} is not recorded", injection=injection.name))
    return injection.acquired


def _figures(evaluation: Evaluation, part: str, subject: str) -> dict[str, float]:
    targets, found = [target.name for target in evaluation.batch.method.targets], {}
    for figure in evaluation.figures.filter(part=part, subject=subject, compound__in=targets):
        if figure.value is None:
            raise Missing(Text.load(figure.reason))
        found[figure.compound] = figure.value
    return found


def _measured(batch: Batch, evaluation: Evaluation, study: Study, injections: Sequence[Injection]) -> dict[str, float]:
    requirement, known = batch.method.requirements[study.key], float(study.known or 1)
    if requirement.rules:
        return {"limit_pg": _detection_limit(evaluation, requirement, injections) * known}
    if requirement.record == "lot_blank" or batch.method.result.formula != "canister":
        contents = _figures(evaluation, "controls", str(study))
        if requirement.record == "lot_blank":
            return {f"{AMOUNT}:{name}": content for name, content in contents.items()}
        return {f"{requirement.demands[0].name}:{name}": content / known * 100 for name, content in contents.items()}
    if _time(injections[-1]) - _time(injections[0]) < STANDING_TIME:
        raise Missing(say("it must be injected again after 24 h"))
    at_once, later = (_figures(evaluation, "amounts", each.name) for each in (injections[0], injections[-1]))
    outline, found = values.outline(batch), {}
    for target in batch.method.targets:
        first = at_once[target.name]
        found[f"recovery_pct:{target.name}"] = first / outline.series(target)[int(known)] * 100
        found[f"change_pct:{target.name}"] = (later[target.name] / first - 1) * 100 if first else -100
    return found


def _detection_limit(evaluation: Evaluation, requirement: Requirement, injections: Sequence[Injection]) -> float:
    """The worst compound's t × s, per µL. With more runs than the table has, its last t errs on the safe side."""
    least = max(min(STUDENTS_T), int(requirement.limits["runs"].min or 0))
    runs = [_figures(evaluation, "amounts", injection.name) for injection in injections]
    if len(runs) < least or not all(amount for run in runs for amount in run.values()):
        raise Missing(say("it needs {least} injections, with every target found in each", least=least))
    spread = max(statistics.stdev(run[name] for run in runs) for name in runs[0])
    per_ul = AMOUNT_UNITS[evaluation.batch.method.calibration.unit][1] / 1000 / GRAMS["pg"]
    return STUDENTS_T[min(len(runs), max(STUDENTS_T))] * spread * per_ul
