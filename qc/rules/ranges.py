"""Whether a sample stayed within the calibration, and within its tube."""

from lims.core.plain.text import say
from methods.engine.limits import Limit
from methods.engine.trail import Trail
from qc.rules.checks import FAIL, Checks, Question, Scope


def over_range(scope: Scope) -> Checks:
    unit = scope.method.calibration.unit
    for sample in scope.calculation.field_samples:
        for compound in scope.method.targets:
            result = scope.calculation.result(sample, compound)
            question = Question("over-range", scope.rules.over_range, sample.code, compound, (result.key,))
            for amount in scope.amounts.chosen(sample, compound):
                if amount.value is not None:
                    what = say("The amount in {injection}", injection=amount.injection.name)
                    yield question.judge(what, amount.value, Limit(max=scope.amounts.curves[compound.name].top), unit)
                elif amount.over_range:
                    yield question.answer(FAIL, say("The response is above the highest point of the curve."))


def breakthrough(scope: Scope) -> Checks:
    if not (settings := scope.rules.breakthrough):
        return
    for sample in scope.calculation.field_samples:
        for compound in scope.method.targets:
            if not (result := scope.calculation.result(sample, compound)).detected:
                continue
            question = Question("breakthrough", settings, sample.code, compound, (result.key,))
            masses = scope.calculation.contents.work_out(Trail(), sample, compound).sections
            if "back" not in masses:
                yield question.open(say("the back section has not been injected"), settings.limit, "%")
            elif not masses["front"]:
                yield question.answer(FAIL, say("All of it was found in the back section."))
            else:
                share = masses["back"] / masses["front"] * 100
                yield question.judge(say("The back section against the front"), share, settings.limit, "%")
