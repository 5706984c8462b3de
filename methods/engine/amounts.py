"""The amount of each compound as injected, and which injection a sample's result comes from."""

from dataclasses import dataclass
from functools import cache, lru_cache

from lims.core.plain.text import Text, say
from methods.engine.batch import Batch, Injection, Sample
from methods.engine.calibration import Curve, calibrate
from methods.engine.fits import AboveCurve
from methods.engine.judgements import qualifier_index
from methods.engine.method import Compound
from methods.engine.responses import Responses
from methods.engine.rounding import settled
from methods.engine.run import Run
from methods.engine.trail import Missing, SharedWork, Term, Trail, number
from methods.engine.vocabulary import MODELS, SECTIONS, WEIGHTS


@dataclass(slots=True)
class Amount:
    injection: Injection
    value: float | None = None
    over_range: bool = False
    reason: Text | None = None


class Amounts:
    def __init__(self, batch: Batch, run: Run) -> None:
        self.batch, self.method, self.run = batch, batch.method, run
        self.responses = Responses(batch)
        standards = run.with_role("calibration")
        self.curves: dict[str, Curve] = {
            compound.name: calibrate(self.responses, standards, compound)
            for compound in self.method.compounds.values()
            if compound.role != "internal"
        }
        self._known: dict[tuple[str, str], Amount] = {}
        self._worked = SharedWork[Term]()
        self._chosen: dict[tuple[str, str], list[Amount]] = {}

    def work_out(self, trail: Trail, injection: Injection, compound: Compound, mark: str = "") -> Term:
        key = injection.name, compound.name, mark
        return self._worked.once(trail, key, lambda own: self._work_out(own, injection, compound, mark))

    def _work_out(self, trail: Trail, injection: Injection, compound: Compound, mark: str) -> Term:
        calibration, (responses, curve) = self.method.calibration, self._read_on(trail, injection, compound)
        used, response = curve.used, responses.response(injection, compound)
        y = trail.step(f"y{mark}", response, _response_in(injection.name))
        if used.fit is None:
            raise Missing(say("{compound} has no usable calibration", compound=compound.label))
        if not y.value:
            return trail.step(f"x{mark}", number(0), say("No peak, so the amount is 0"), calibration.unit)
        label = _read_from(used.model, used.weight)
        return trail.step(f"x{mark}", used.fit.read(y), label, calibration.unit, calibration.clause)

    def _read_on(self, trail: Trail, injection: Injection, compound: Compound) -> tuple[Responses, Curve]:
        if not (judged := self.batch.judged("qualifier", injection.name, compound.name)):
            return self.responses, self.curves[compound.name]
        responses = Responses(self.batch, qualifier_index(compound, judged.choice))
        curve = calibrate(responses, self.run.with_role("calibration"), compound)
        if not curve.used.passes:
            raise Missing(say("the calibration on m/z {mz} does not pass", mz=judged.choice))
        check, settings = self.run.check_of[injection.name], self.method.rules.check
        if check and check.role == "check" and settings and curve.used.fit:
            found = curve.used.fit.read(responses.response(check, compound)).value
            if not settings.limit.holds((found / responses.nominal(check, compound) - 1) * 100):
                raise Missing(
                    say("the check {injection} does not pass on m/z {mz}", injection=check.name, mz=judged.choice)
                )
        trail.note(
            say(
                "Quantified on m/z {mz}, with a calibration on that ion: {reason}",
                mz=judged.choice,
                reason=judged.reason,
            )
        )
        return responses, curve

    def of(self, injection: Injection, compound: Compound) -> Amount:
        key = injection.name, compound.name
        if key not in self._known:
            try:
                value = self.work_out(Trail(), injection, compound).value
                over_range = not self.curves[compound.name].range.holds(value)
                self._known[key] = Amount(injection, value, over_range)
            except Missing as missing:
                self._known[key] = Amount(injection, None, isinstance(missing, AboveCurve), missing.reason)
        return self._known[key]

    def dilution(self, injection: Injection) -> float:
        if not (injection.dilution or injection.aliquot_ml):
            return 1.0
        nominal = self.method.result.aliquot_ml
        smaller_aliquot = nominal / float(injection.aliquot_ml) if nominal and injection.aliquot_ml else 1
        return float(settled(float(injection.dilution or 1) * smaller_aliquot))

    def chosen(self, sample: Sample, compound: Compound) -> list[Amount]:
        """One injection for each section that was injected, the front first."""
        if (key := (sample.code, compound.name)) not in self._chosen:
            self._chosen[key] = self._choose(self.run.of_sample(sample.code), compound)
        return self._chosen[key]

    def _choose(self, injections: list[Injection], compound: Compound) -> list[Amount]:
        if len(injections) == 1:
            return [self.of(injections[0], compound)]
        sections = [[i for i in injections if i.section == section] for section in ("", *SECTIONS)]
        candidates = (self._picked(section, compound) or section for section in sections if section)
        return [self._best([self.of(i, compound) for i in section]) for section in candidates]

    def _picked(self, injections: list[Injection], compound: Compound) -> list[Injection]:
        """The analyst's choice for this compound comes before one for the whole sample."""
        made = {i: judged for i in injections if (judged := self.batch.judged("use-injection", i.name, compound.name))}
        return [injection for injection, judged in made.items() if judged.compound] or list(made)

    def _best(self, amounts: list[Amount]) -> Amount:
        later_first = amounts[::-1]
        within = [amount for amount in later_first if amount.value is not None and not amount.over_range]
        if within:
            return min(within, key=lambda amount: self.dilution(amount.injection))
        above = [amount for amount in later_first if amount.over_range]
        return max(above or later_first, key=lambda amount: self.dilution(amount.injection))


@lru_cache(maxsize=16)
def _response_in(injection: str) -> Text:
    return say("Response in {injection}", injection=injection)


@cache
def _read_from(model: str, weight: str) -> Text:
    return say("Amount read from the calibration: {model}", model=model_label(model, weight))


def model_label(model: str, weight: str) -> Text:
    if weight == "none":
        return MODELS[model]
    return say("{model}, {weight}", model=MODELS[model], weight=WEIGHTS[weight])
