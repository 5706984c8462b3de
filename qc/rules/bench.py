"""Preparation steps against the method. A sample known only from a table has none to judge."""

from lims.core.plain.text import Text, joined, say
from methods.engine.batch import Sample
from methods.engine.columns import SAMPLE_COLUMNS
from methods.engine.requirements import Requirement, step_groups
from methods.engine.rule_settings import Rule
from qc.rules.checks import PASS, Checks, Question, Scope
from qc.rules.provenance import met, reach_of


def bench_step(scope: Scope) -> Checks:
    for sample in (sample for sample in scope.batch.samples if sample.fact("bench")):
        for ways in step_groups(scope.method.requirements, sample.matrix, sample.kind):
            done = {key: way for key, way in ways.items() if sample.fact(f"step:{key}")}
            first = next(iter(ways.values()))
            if not done and not first.optional:
                titles = joined((way.title for way in ways.values()), " or ", " 或 ")
                yield _question(scope, sample, first).open(
                    say("“{what}” is not recorded for {sample}", what=titles, sample=sample.code)
                )
            for key, way in done.items():
                yield from _step(_question(scope, sample, way), sample, key, way)


def _question(scope: Scope, sample: Sample, way: Requirement) -> Question:
    settings = Rule(clause=way.clause, severity=way.severity)
    return Question("bench-step", settings, sample.code, None, reach_of(scope, sample))


def _step(question: Question, sample: Sample, key: str, way: Requirement) -> Checks:
    yield question.answer(PASS, joined([way.title, *sample.fact(f"step:{key}")], ": ", "："))
    for demand in way.demands:
        values = sample.fact(f"step:{key}:{demand.name}")
        if demand.name in SAMPLE_COLUMNS and (value := getattr(sample, demand.name)) is not None:
            values = [Text.same(f"{value:f}")]
        yield met(question, sample, demand, values, way.title)
