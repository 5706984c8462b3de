"""The mass spectrometer's tune."""

from lims.core.plain.text import joined, say
from methods.engine.batch import Injection
from methods.engine.rule_settings import Tune, TuneIon
from qc.rules.calibrations import time_since
from qc.rules.checks import FAIL, PASS, Check, Checks, Question, Scope, no_time


def tune(scope: Scope) -> Checks:
    if not (settings := scope.rules.tune):
        return
    for injection in scope.run.with_role("tune"):
        under = scope.run.under(injection)
        calibrated_under = any(later.role == "calibration" for later in under)
        touches = scope.everything if calibrated_under else scope.of_injections(under)
        question = Question("tune", settings, injection.name, None, touches)
        if not settings.resolution:
            yield from _spectrum(question, settings, injection)
        elif injection.resolution is None:
            yield question.open(say("no resolution is recorded"), settings.resolution)
        else:
            yield question.judge(say("Resolution"), float(injection.resolution), settings.resolution)


def _spectrum(question: Question, settings: Tune, injection: Injection) -> Checks:
    abundances = dict(injection.spectrum)
    if not abundances:
        yield question.open(say("no {substance} abundances are recorded", substance=settings.substance))
        return
    if settings.base_peaks:
        highest = max(abundances.values())
        allowed = [mz for mz in settings.base_peaks if abundances.get(mz) == highest]
        base = allowed[0] if allowed else max(abundances, key=lambda mz: abundances[mz])
        expected = joined(settings.base_peaks, " or ", " 或 ")
        message = say("The base peak is m/z {mz}; it must be {expected}.", mz=base, expected=expected)
        yield question.answer(PASS if allowed else FAIL, message)
    for ion in settings.ions:
        yield _ion(question, ion, abundances)


def _ion(question: Question, ion: TuneIon, abundances: dict[int, float]) -> Check:
    # An ion that must be there fails by its absence; one that must be small may just not have been written down.
    if ion.mz not in abundances and ion.limit.holds(0):
        return question.open(say("m/z {mz} is not recorded", mz=ion.mz), ion.limit, "%")
    if not abundances.get(ion.of):
        return question.answer(FAIL, say("m/z {mz} is absent from the spectrum.", mz=ion.of))
    share = abundances.get(ion.mz, 0) / abundances[ion.of] * 100
    return question.judge(say("m/z {mz} against m/z {of}", mz=ion.mz, of=ion.of), share, ion.limit, "%")


def tune_missing(scope: Scope) -> Checks:
    if not (settings := scope.rules.tune_missing):
        return
    for injection in scope.run.with_role("sample"):
        question = Question("tune-missing", settings, injection.name, None, scope.reached_by(injection))
        latest = scope.run.tune_of[injection.name]
        if not injection.acquired:
            yield question.open(no_time(injection))
        elif latest is None:
            yield question.answer(FAIL, say("No tune is recorded before this injection."))
        elif not latest.acquired:
            yield question.open(no_time(latest))
        else:
            yield time_since(question, injection, latest, settings.hours)
