"""What a sample holds of a compound: a mass, or for a canister a concentration."""

from dataclasses import dataclass

from lims.core.plain.text import say
from methods.engine import gas
from methods.engine.amounts import Amounts
from methods.engine.batch import Injection, Sample
from methods.engine.method import Compound
from methods.engine.responses import mass_per_amount
from methods.engine.trail import Missing, Term, Trail, given
from methods.engine.units import AMOUNT_UNITS, GRAMS
from methods.engine.vocabulary import SECTIONS

DILUTION = say("Dilution")
SECTION_MARKS = {"": "", "front": "_f", "back": "_b"}


@dataclass(slots=True)
class Content:
    total: Term
    sections: dict[str, float]
    first_injection: Injection


class Contents:
    def __init__(self, amounts: Amounts) -> None:
        self.amounts, self.batch, self.method = amounts, amounts.batch, amounts.method
        self.unit, self.entered = self.method.content_unit, amounts.responses.entered

    def work_out(self, trail: Trail, sample: Sample, compound: Compound) -> Content:
        injections = [amount.injection for amount in self.amounts.chosen(sample, compound)]
        if not injections:
            raise Missing(say("{sample} has not been injected", sample=sample.code))
        if injections[0].section == "back":
            raise Missing(say("the front section of {sample} has not been injected", sample=sample.code))
        if picked := self.batch.judged("use-injection", injections[0].name, compound.name):
            trail.note(say("The analyst chose {injection}: {reason}", injection=picked.injection, reason=picked.reason))
        elif len(self.amounts.run.of_sample(sample.code)) > len(injections):
            trail.note(
                say(
                    "{sample} was injected more than once. The least diluted injection within the calibration's "
                    "range is used (the later of equals), or else the most diluted.",
                    sample=sample.code,
                )
            )
        parts = {injection.section: self._in_injection(trail, sample, injection, compound) for injection in injections}
        total, *back = parts.values()
        if back:
            total = trail.step("m", total + back[0], say("Mass in both sections"), self.unit)
        return Content(total, {section: part.value for section, part in parts.items()}, injections[0])

    def diluted(self, term: Term, sample: Sample, injection: Injection) -> Term:
        """Undo everything that thinned the sample on its way into the instrument."""
        method, nominal = self.method, self.method.result.aliquot_ml
        if method.result.formula == "canister" and nominal:
            if sample.pressurised_kpa:
                term = term * self.entered(sample, "pressurised_kpa") / self.entered(sample, "received_kpa")
            if injection.aliquot_ml:
                term = term * nominal / given("V_a", injection.aliquot_ml, say("Aliquot"), "mL", injection.place)
        elif method.detection.extract_ml and self._is_split(sample):
            term = term / (self.entered(sample, "split_pct") / 100)
        return term * given("D", injection.dilution, DILUTION, "", injection.place) if injection.dilution else term

    def _is_split(self, sample: Sample) -> bool:
        return sample.split_pct not in (None, 100)

    def _in_injection(self, trail: Trail, sample: Sample, injection: Injection, compound: Compound) -> Term:
        method, result, mark = self.method, self.method.result, SECTION_MARKS[injection.section]
        x = self.amounts.work_out(trail, injection, compound, mark)
        if result.formula == "canister":
            molar_mass = given("M", compound.molar_mass or 0, say("Molar mass"), "g/mol")
            per_m3 = AMOUNT_UNITS[method.calibration.unit][1] * 1000 / GRAMS[result.unit.partition("/")[0]]
            term = (x * molar_mass / gas.molar_volume(trail, self.batch, sample)).converted(per_m3)
            return trail.step(
                "ρ", self.diluted(term, sample, injection), say("Concentration"), self.unit, result.clause
            )
        if result.formula == "isotope_dilution":
            term = self._against_spike(trail, x, sample, injection, compound)
        else:
            in_extract = x * self.entered(sample, "extract_ml") if result.formula == "extract" else x
            term = self.diluted(in_extract.converted(mass_per_amount(method)), sample, injection)
        label = say("Mass: {section}", section=SECTIONS[injection.section]) if mark else say("Mass in the sample")
        return trail.step(f"m{mark}", term, label, self.unit, result.clause)

    def _against_spike(self, trail: Trail, x: Term, sample: Sample, injection: Injection, compound: Compound) -> Term:
        reference = self.method.compounds[compound.reference]
        ratio = x / self.amounts.responses.reference_amount(injection, reference)
        if reference.role == "internal":
            return self.diluted(ratio * self.entered(sample, "injection_spike"), sample, injection)
        spike = self.entered(sample, "extraction_spike")
        if not self._is_split(sample):
            return ratio * spike
        share = self.entered(sample, "split_pct") / 100
        label = say("Extraction standard in the portion taken; the split cancels in the next step")
        return ratio * trail.step("m′_es", spike * share, label, self.unit) / share
