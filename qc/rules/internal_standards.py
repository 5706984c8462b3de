"""Internal standards: their area and retention time in each injection."""

import statistics
from collections.abc import Callable, Iterator
from functools import lru_cache

from lims.core.plain.text import Text, joined, say
from methods.engine.batch import Injection
from methods.engine.method import Compound
from methods.engine.responses import no_peak
from methods.engine.rule_settings import InternalStandard
from methods.engine.trail import Missing
from qc.rules.checks import Checks, Question, Scope, no_level, no_time

Measure = Callable[[Scope, Injection, Compound], float]
Comparison = Callable[[Injection, Compound], tuple[float, float, Text]]


def internal_area(scope: Scope) -> Checks:
    if not (settings := scope.rules.internal_area):
        return
    compared = _comparing(scope, settings, _area_per_amount)
    for question, injection, standard in _questions(scope, "internal-area", settings):
        try:
            own, usual, where = compared(injection, standard)
            if not usual:
                raise Missing(say("{compound} has no peak in {injection}", compound=standard.label, injection=where))
        except Missing as missing:
            yield question.open(missing.reason, settings.limit, "%")
            continue
        yield question.judge(_area_against(where), own / usual * 100, settings.limit, "%")


def internal_retention(scope: Scope) -> Checks:
    if not (settings := scope.rules.internal_retention):
        return
    compared = _comparing(scope, settings, retention_time)
    for question, injection, standard in _questions(scope, "internal-retention", settings):
        try:
            own, usual, where = compared(injection, standard)
        except Missing as missing:
            yield question.open(missing.reason, settings.limit, "s")
            continue
        yield question.judge(_shift_from(where), difference(own, usual) * 60, settings.limit, "s")


@lru_cache(maxsize=16)
def _area_against(injections: Text) -> Text:
    return say("Area against {injection}", injection=injections)


@lru_cache(maxsize=16)
def _shift_from(injections: Text) -> Text:
    return say("Shift in retention time from {injection}", injection=injections)


def difference(first: float, second: float) -> float:
    """Subtraction leaves noise in the leading digits of a small result, where 12 significant digits would keep it."""
    return round(first - second, 11)


def retention_time(scope: Scope, injection: Injection, compound: Compound) -> float:
    if not (peak := scope.peak(injection, compound)):
        raise Missing(no_peak(compound, injection))
    if not peak.rt_min:
        raise Missing(
            say("{compound} has no retention time in {injection}", compound=compound.label, injection=injection.name)
        )
    return peak.rt_min


def _area_per_amount(scope: Scope, injection: Injection, standard: Compound) -> float:
    return scope.responses.area(injection, standard).value / scope.responses.in_vial(injection, standard).value


def _questions(scope: Scope, rule: str, settings: InternalStandard) -> Iterator[tuple[Question, Injection, Compound]]:
    injections = scope.run.with_role("sample", "check") if settings.in_checks else scope.run.with_role("sample")
    for standard in [] if scope.batch.external else scope.method.with_role("internal"):
        if dependants := scope.quantified_against(standard):
            for injection in injections:
                touches = scope.reached_by(injection, dependants)
                yield Question(rule, settings, injection.name, standard, touches), injection, standard


def _comparing(scope: Scope, settings: InternalStandard, measure: Measure) -> Comparison:
    """Gives an injection's own measure, the usual one, and the injections that the usual one is from."""
    usuals: dict[tuple[str, ...], tuple[float, Text]] = {}

    def compared(injection: Injection, standard: Compound) -> tuple[float, float, Text]:
        others = _held_against(scope, settings, injection)
        if (key := (standard.name, *[other.name for other in others])) not in usuals:
            usuals[key] = statistics.fmean(measure(scope, each, standard) for each in others), joined(sorted(key[1:]))
        return measure(scope, injection, standard), *usuals[key]

    return compared


def _held_against(scope: Scope, settings: InternalStandard, injection: Injection) -> list[Injection]:
    level = scope.method.calibration.check_level
    if injection.role == "check":
        level = scope.batch.level_of(injection)
    elif settings.against == "check":
        # Undated injections are sorted first.
        if undated := [i for i in (injection, *scope.run.with_role("check")[:1]) if not i.acquired]:
            raise Missing(no_time(undated[0]))
        latest = scope.run.check_of[injection.name]
        if latest and latest.role == "check":
            return [latest]
    if not (standards := scope.standards(level)):
        raise Missing(no_level(level))
    return standards
