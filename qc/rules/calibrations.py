"""The calibration, and the checks that it still holds."""

import statistics

from lims.core.plain.text import Text, joined, say
from methods.engine.amounts import model_label
from methods.engine.batch import Injection
from methods.engine.calibration import Attempt, Criterion, Curve
from methods.engine.figures import Key
from methods.engine.limits import Limit
from methods.engine.method import Compound
from methods.engine.rule_settings import CheckInterval, Rule
from methods.engine.trail import Missing
from qc.rules.checks import FAIL, PASS, Check, Checks, Question, Scope, no_level, no_time


def calibration(scope: Scope) -> Checks:
    clause = scope.method.calibration.clause
    for curve in scope.amounts.curves.values():
        compound = curve.compound
        if compound.role == "target":
            touches = scope.of_compounds({compound.name})
            yield _judged(Question("calibration", Rule(clause=clause), "calibration", compound, touches), curve)
        elif curve.used.criteria:
            settings = Rule(clause=clause, severity="warn")
            yield _judged(Question("surrogate-calibration", settings, "calibration", compound), curve)


def _judged(question: Question, curve: Curve) -> Check:
    used = curve.used
    deciding = next((criterion for criterion in used.criteria if not criterion.holds), used.criteria[0])
    tried = joined(map(_described, [used] if used.passes else curve.attempts), " ", "")
    message = tried if used.passes else say("No model passes. {tried}", tried=tried)
    return question.answer(PASS if used.passes else FAIL, message, deciding.value, deciding.limit, deciding.unit)


def _described(attempt: Attempt) -> Text:
    model = model_label(attempt.model, attempt.weight)
    if attempt.fit is None:
        return say("{model}: the points give no rising curve.", model=model)
    criteria = [criterion for criterion in attempt.criteria if attempt.passes or not criterion.holds]
    return say("{model}: {criteria}.", model=model, criteria=joined(map(_criterion, criteria), "; ", "；"))


def _criterion(criterion: Criterion) -> Text:
    return say("{what} {value} (limit {limit})", what=criterion.label, value=criterion.shown, limit=criterion.bounds)


def read_back(scope: Scope) -> Checks:
    if not (settings := scope.rules.read_back):
        return
    for compound in scope.method.targets:
        curve, touches = scope.amounts.curves[compound.name], scope.of_compounds({compound.name})
        for point in curve.points if curve.used.fit else ():
            about = Key("amounts", point.injection, compound.name)
            question = Question("read-back", settings, point.injection, compound, touches, about)
            if (found := curve.read_back(point)) is None:
                yield question.answer(FAIL, say("Level {level} cannot be read back from the curve.", level=point.level))
                continue
            what = say(
                "Level {level} ({nominal} {unit}) reads back as {found}; the deviation",
                level=point.level,
                nominal=point.amount,
                unit=scope.method.calibration.unit,
                found=float(f"{found:.4g}"),
            )
            lowest = point.level == curve.points[0].level
            yield question.judge(
                what, (found / point.amount - 1) * 100, settings.lowest if lowest else settings.limit, "%"
            )


def check(scope: Scope) -> Checks:
    if not (settings := scope.rules.check):
        return
    for injection in scope.run.with_role("check"):
        under = scope.run.under(injection)
        for compound in scope.method.targets:
            about = Key("amounts", injection.name, compound.name)
            touches = scope.of_injections(under, {compound.name})
            question = Question("check", settings, injection.name, compound, touches, about)
            yield against_nominal(scope, question, injection, compound, settings.limit)


def against_nominal(scope: Scope, question: Question, injection: Injection, compound: Compound, limit: Limit) -> Check:
    amount, nominal = scope.amounts.of(injection, compound), scope.responses.nominal(injection, compound)
    if amount.value is None:
        return question.open(amount.reason, limit, "%")
    what = say("Deviation from the nominal {amount} {unit}", amount=nominal, unit=scope.method.calibration.unit)
    return question.judge(what, (amount.value / nominal - 1) * 100, limit, "%")


def check_response(scope: Scope) -> Checks:
    if not (settings := scope.rules.check_response):
        return
    for injection in scope.run.with_role("check"):
        question = Question("check-response", settings, injection.name, None, scope.reached_by(injection))
        shares, unknown = _shares_of_calibration(scope, injection)
        failing = [entry for entry in shares if not settings.limit.holds(entry[0])]
        if unknown and not failing:
            yield question.open(unknown, settings.limit, "%")
            continue
        share, label = min(failing or shares, key=lambda entry: entry[0])
        what = say("Lowest area against the same level of the calibration ({compound})", compound=label)
        yield question.judge(what, share, settings.limit, "%")


def _shares_of_calibration(scope: Scope, injection: Injection) -> tuple[list[tuple[float, Text]], Text | None]:
    level = scope.batch.level_of(injection)
    shares, unknown = [], None
    for compound in scope.method.compounds.values():
        try:
            areas = [scope.responses.area(standard, compound).value for standard in scope.standards(level)]
            if not any(areas):
                raise Missing(no_level(level))
            area = scope.responses.area(injection, compound).value
            shares.append((area / statistics.fmean(areas) * 100, compound.label))
        except Missing as missing:
            unknown = missing.reason
    return shares, unknown


def check_missing(scope: Scope) -> Checks:
    if not (settings := scope.rules.check_missing):
        return
    since: dict[str, int] = {}
    for injection in scope.run.with_role("sample"):
        question = Question("check-missing", settings, injection.name, None, scope.reached_by(injection))
        latest = scope.run.check_of[injection.name]
        if not injection.acquired:
            yield question.open(no_time(injection))
        elif latest is None:
            yield question.answer(FAIL, say("No calibration or check was run before this injection."))
        elif not latest.acquired:
            yield question.open(no_time(latest))
        elif settings.hours:
            yield time_since(question, injection, latest, settings.hours)
        elif scope.batch.sample[injection.sample].from_field:
            since[latest.name] = since.get(latest.name, 0) + 1
            yield _count_since(question, settings, latest, since[latest.name])


def _count_since(question: Question, settings: CheckInterval, latest: Injection, count: int) -> Check:
    what = say("The count of sample injections since {injection}", injection=latest.name)
    return question.judge(what, count, Limit(max=settings.samples))


def time_since(question: Question, injection: Injection, earlier: Injection, hours: float) -> Check:
    assert injection.acquired
    assert earlier.acquired
    elapsed = (injection.acquired - earlier.acquired).total_seconds() / 3600
    return question.judge(say("Time since {injection}", injection=earlier.name), elapsed, Limit(max=hours), "h")
