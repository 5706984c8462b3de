"""What happened to a sample before the bench: field conditions, its medium and equipment, custody and receipt.

These are judged for samples that came with facts. One known only from a table has none to judge.
"""

from lims.core.plain.text import Text, joined, say
from methods.engine.batch import Sample
from methods.engine.measures import MEASURES
from methods.engine.requirements import Demand, field_demands
from methods.engine.rule_settings import Rule
from qc.rules.checks import FAIL, OURS, PASS, WARN, Check, Checks, Question, Scope

# For each rule: the fact that says what was used or done, the one that says what was wrong, and its weight.
VERDICTS = {
    "medium": ("medium", "medium_problem", FAIL),
    "equipment": ("equipment", "equipment_problem", FAIL),
    "custody": ("custody", "custody_problem", WARN),
    "receipt": ("receipt", "receipt_problem", WARN),
    "field-record": ("field_record", "field_record_problem", FAIL),
}


def field_condition(scope: Scope) -> Checks:
    for sample in (sample for sample in scope.calculation.field_samples if sample.facts):
        for requirement, demand in field_demands(scope.method.requirements, sample.matrix):
            settings = Rule(clause=requirement.clause, severity=requirement.severity)
            yield _met(
                Question("field-condition", settings, sample.code, None, scope.of_sample(sample.code)), sample, demand
            )


def _met(question: Question, sample: Sample, demand: Demand) -> Check:
    measure, values = MEASURES[demand.name], sample.fact(demand.name)
    if not values:
        reason = say("“{what}” is not recorded for {sample}", what=measure.label, sample=sample.code)
        return question.open(reason, next(iter(demand.limits), None), measure.unit)
    if demand.confirmed:
        confirmed = values[0].en == "yes"
        return question.answer(
            PASS if confirmed else FAIL, _stated(measure.label, say("Yes") if confirmed else say("No"))
        )
    if not demand.limits:
        return question.answer(PASS, _stated(measure.label, joined([values[0], measure.unit], " ", " ")))
    value = float(values[0].en)
    limit = next((limit for limit in demand.limits if limit.holds(value)), demand.limits[0])
    return question.judge(measure.label, value, limit, measure.unit)


def _stated(label: Text, value: Text) -> Text:
    return joined([label, value], ": ", "：")


def recorded_verdicts(scope: Scope) -> Checks:
    for rule, (named, problem, status) in VERDICTS.items():
        for sample in scope.batch.samples:
            # A blank on a bad medium says nothing about any sample.
            touches = scope.of_sample(sample.code) if sample.from_field else scope.everything
            question = Question(rule, OURS, sample.code, None, touches)
            if problems := sample.fact(problem):
                yield question.answer(FAIL if sample.fact(f"{named}_refused") else status, joined(problems, " ", ""))
            elif doubts := sample.fact(f"{named}_doubt"):
                yield question.answer(WARN, joined(doubts, " ", ""))
            elif found := sample.fact(named):
                yield question.answer(PASS, joined(found))
