"""The amount of each compound as injected, and which injection a sample's result comes from."""

from dataclasses import dataclass

from lims.core.plain.text import Text, say
from methods.engine.batch import Batch, Injection, Sample
from methods.engine.calibration import Curve, calibrate
from methods.engine.fits import AboveCurve
from methods.engine.method import Compound
from methods.engine.responses import Responses
from methods.engine.rounding import settled
from methods.engine.run import Run
from methods.engine.trail import Missing, Term, Trail, number
from methods.engine.vocabulary import MODELS, SECTIONS, WEIGHTS


@dataclass(frozen=True, slots=True)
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

    def work_out(self, trail: Trail, injection: Injection, compound: Compound, mark: str = "") -> Term:
        calibration, used = self.method.calibration, self.curves[compound.name].used
        response = self.responses.response(injection, compound)
        y = trail.step(f"y{mark}", response, say("Response in {injection}", injection=injection.name))
        if used.fit is None:
            raise Missing(say("{compound} has no usable calibration", compound=compound.label))
        if not y.value:
            return trail.step(f"x{mark}", number(0), say("No peak, so the amount is 0"), calibration.unit)
        label = say("Amount read from the calibration: {model}", model=model_label(used.model, used.weight))
        return trail.step(f"x{mark}", used.fit.read(y), label, calibration.unit, calibration.clause)

    def of(self, injection: Injection, compound: Compound) -> Amount:
        key = injection.name, compound.name
        if key not in self._known:
            try:
                value = self.work_out(Trail(), injection, compound).value
                over_range = settled(value) > settled(self.curves[compound.name].top)
                self._known[key] = Amount(injection, value, over_range)
            except Missing as missing:
                self._known[key] = Amount(injection, None, isinstance(missing, AboveCurve), missing.reason)
        return self._known[key]

    def dilution(self, injection: Injection) -> float:
        nominal = self.method.result.aliquot_ml
        smaller_aliquot = nominal / float(injection.aliquot_ml) if nominal and injection.aliquot_ml else 1
        return float(settled(float(injection.dilution or 1) * smaller_aliquot))

    def chosen(self, sample: Sample, compound: Compound) -> list[Amount]:
        """One injection for each section that was injected, the front first."""
        injections = self.run.of_sample(sample.code)
        sections = [[i for i in injections if i.section == section] for section in ("", *SECTIONS)]
        return [self._best([self.of(i, compound) for i in section]) for section in sections if section]

    def _best(self, amounts: list[Amount]) -> Amount:
        later_first = amounts[::-1]
        within = [amount for amount in later_first if amount.value is not None and not amount.over_range]
        if within:
            return min(within, key=lambda amount: self.dilution(amount.injection))
        above = [amount for amount in later_first if amount.over_range]
        return max(above or later_first, key=lambda amount: self.dilution(amount.injection))


def model_label(model: str, weight: str) -> Text:
    if weight == "none":
        return MODELS[model]
    return say("{model}, {weight}", model=MODELS[model], weight=WEIGHTS[weight])
