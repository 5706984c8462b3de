"""What the lab's records say of a sample or batch: field conditions, media, equipment, custody and standards.

These are judged for samples that came with facts. One known only from a table has none to judge.
"""

from lims.core.plain.text import Text, joined, say
from methods.engine.batch import Batch, Sample
from methods.engine.figures import Key
from methods.engine.measures import MEASURES
from methods.engine.requirements import Demand, field_demands
from methods.engine.rule_settings import Rule
from qc.rules.checks import FAIL, OURS, PASS, WARN, Check, Checks, Question, Scope

# A fact named after the rule says what was used or done; NAME_problem says what was wrong, with this weight.
VERDICTS = {
    **dict.fromkeys(("medium", "equipment", "field-record"), FAIL),
    **dict.fromkeys(("custody", "receipt", "repeated"), WARN),
    **dict.fromkeys(("bench-equipment", "standard", "instrument", "calibration-source", "chronology"), FAIL),
}


def field_condition(scope: Scope) -> Checks:
    for sample in (sample for sample in scope.calculation.field_samples if sample.fact("field_record")):
        for requirement, demand in field_demands(scope.method.requirements, sample.matrix):
            settings = Rule(clause=requirement.clause, severity=requirement.severity)
            question = Question("field-condition", settings, sample.code, None, scope.of_sample(sample.code))
            yield met(question, sample, demand, sample.fact(demand.name))


def met(question: Question, sample: Sample, demand: Demand, values: list[Text], within: Text | None = None) -> Check:
    measure = MEASURES[demand.name]
    label = joined(filter(None, [within, measure.label]), " · ", " · ")
    if not values:
        reason = say("“{what}” is not recorded for {sample}", what=label, sample=sample.code)
        return question.open(reason, next(iter(demand.limits), None), measure.unit)
    if demand.confirmed:
        confirmed = values[0].en == "yes"
        return question.answer(PASS if confirmed else FAIL, _stated(label, say("Yes") if confirmed else say("No")))
    if not demand.limits:
        return question.answer(PASS, _stated(label, joined([values[0], measure.unit], " ", " ")))
    value = float(values[0].en)
    limit = next((limit for limit in demand.limits if limit.holds(value)), demand.limits[0])
    return question.judge(label, value, limit, measure.unit)


def _stated(label: Text, value: Text) -> Text:
    return joined([label, value], ": ", "：")


def reach_of(scope: Scope, sample: Sample) -> tuple[Key, ...]:
    """A control that went wrong says nothing about any sample. A test of media is about none."""
    return scope.of_sample(sample.code) if sample.from_field or sample.kind == "study" else scope.everything


def recorded_verdicts(scope: Scope) -> Checks:
    subjects: list[tuple[str, Batch | Sample, tuple[Key, ...]]] = [("batch", scope.batch, scope.everything)]
    subjects += [(sample.code, sample, reach_of(scope, sample)) for sample in scope.batch.samples if sample.facts]
    for rule, status in VERDICTS.items():
        named = rule.replace("-", "_")
        for code, subject, touches in subjects:
            question = Question(rule, OURS, code, None, touches)
            if problems := subject.fact(f"{named}_problem"):
                yield question.answer(FAIL if subject.fact(f"{named}_refused") else status, joined(problems, " ", ""))
            elif lacking := subject.fact(f"{named}_missing"):
                yield question.open(joined(lacking))
            elif doubts := subject.fact(f"{named}_doubt"):
                yield question.answer(WARN, joined(doubts, " ", ""))
            elif found := subject.fact(named):
                yield question.answer(PASS, joined(found))
