"""From a field form's text to measured values. `static/js/field/derive.js` does the same on the tablet."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

from lims.core.plain.numbers import NumberStyle, Unreadable
from lims.core.plain.problems import refuse_any
from lims.core.plain.text import Text, joined, say
from lims.core.plain.times import read_time
from methods.engine.measures import MEASURES
from methods.engine.validation import YEARS
from sampling.field.forms import Input, inputs_of

LONGEST_TEXT = 2000
ANNEX_D_KPA, FLOW_TOLERANCE, LEAST_VACUUM_KPA = 101.3, 0.15, 2
Values = Mapping[str, str]


@dataclass(frozen=True)
class Gauge:
    kpa_per_unit: float
    absolute: bool

    def kpa(self, reading: Decimal | None, atmosphere: Decimal | None) -> Decimal | None:
        if reading is None or (atmosphere is None and not self.absolute):
            return None
        return round(reading * Decimal(repr(self.kpa_per_unit)) + (0 if self.absolute else atmosphere or 0), 3)


@dataclass
class Readings:
    numbers: dict[str, Decimal] = field(default_factory=dict)
    words: dict[str, str] = field(default_factory=dict)
    times: dict[str, datetime] = field(default_factory=dict)
    lacking: list[Input] = field(default_factory=list)


def read_form(form: str, values: Values, gauge: Gauge | None, fill_ml: float | None = None) -> Readings:
    """Refuses what is impossible; what is merely out of limits is flagged later. `fill_ml` is what a canister takes."""
    found, inputs, problems = Readings(), inputs_of(form), []
    for each in (each for each in inputs.values() if each.applies(values)):
        try:
            if text := values.get(each.name, ""):
                _read(found, each, text)
            elif each.needed:
                found.lacking.append(each)
        except Unreadable as error:
            problems.append(joined([each.label, error.cause], ": ", "："))
    refuse_any(problems)
    _derive(form, found, gauge)
    if "mode" in found.words:
        _judge_filling(found, fill_ml)
    refuse_any(_contradictions(form, found))
    return found


def _read(found: Readings, each: Input, text: str) -> None:
    if each.possible:
        found.numbers[each.name] = number = NumberStyle().read(text)
        if problem := each.possible.rules_out(say("this"), number, each.unit):
            raise Unreadable(problem)
    elif each.kind == "time":
        found.times[each.name] = read_time(text)
        if found.times[each.name].year not in YEARS:
            raise Unreadable(say("{what} cannot be {value}", what=say("this"), value=text))
    elif (each.choices and text not in each.choices) or len(text) > LONGEST_TEXT or "\x00" in text:
        raise Unreadable(say("“{value}” is not one of the choices", value=text[:60]))
    else:
        found.words[each.name] = text


def _derive(form: str, found: Readings, gauge: Gauge | None) -> None:
    given, words, times = found.numbers, found.words, found.times
    derived: dict[str, Decimal | None] = {}
    minutes = (
        Decimal((times["end"] - times["start"]).total_seconds()) / 60 if times.keys() >= {"start", "end"} else None
    )
    checks = [given[name] for name in ("flow_before", "flow_after") if name in given]
    if "flow_set" in given and checks:
        farthest = max(checks, key=lambda check: abs(check - given["flow_set"]))
        derived["flow_deviation_pct"] = round((farthest / given["flow_set"] - 1) * 100, 6)
    if given.keys() >= {"meter_start_l", "meter_end_l"}:
        derived["volume_m3"] = (given["meter_end_l"] - given["meter_start_l"]) / 1000
    if words.get("metered") == "wet":
        derived["moisture_pct"] = given.get("stack_moisture_pct")
    if minutes and minutes > 0 and "flow_set" in given:
        pumped_l = (sum(checks, Decimal(0)) / len(checks) if checks else given["flow_set"]) * minutes
        if form == "silica_tube":
            litres = derived["volume_l"] = given.get("volume_l") or round(pumped_l, 4)
        else:
            litres = (derived.get("volume_m3") or given.get("volume_m3", Decimal(0))) * 1000
        derived["volume_deviation_pct"] = round((litres / pumped_l - 1) * 100, 3) if litres else None
    if gauge:
        derived["initial_kpa"] = gauge.kpa(given.get("initial_reading"), given.get("pressure_kpa"))
        derived["final_kpa"] = gauge.kpa(given.get("final_reading"), given.get("pressure_kpa"))
    alone = "partner" not in words or (form == "passive_tube" and "end" in times and "end_partner" not in words)
    derived["technicians"] = Decimal(1 if alone else 2)
    given |= {name: value for name, value in derived.items() if value is not None}


def _judge_filling(found: Readings, fill_ml: float | None) -> None:
    given, grab = found.numbers, found.words["mode"] == "grab"
    answers = {"controller_checked": grab or "controller_ml_min" in given}
    if grab:
        answers |= {"flow_as_annex": True, "vacuum_left": True}
    elif fill_ml and given.keys() >= {"controller_ml_min", "planned_hours"}:
        filled_ml = float(given["controller_ml_min"] * given["planned_hours"] * 60)
        answers["flow_as_annex"] = abs(filled_ml / fill_ml - 1) <= FLOW_TOLERANCE
    if not grab and given.keys() >= {"final_kpa", "pressure_kpa"}:
        answers["vacuum_left"] = given["final_kpa"] < given["pressure_kpa"] - LEAST_VACUUM_KPA
    found.words |= {name: "yes" if answer else "no" for name, answer in answers.items()}


def _contradictions(form: str, found: Readings) -> Iterator[Text]:
    start, end, numbers = found.times.get("start"), found.times.get("end"), found.numbers
    if start and end and (end < start or (end == start and form != "canister")):
        yield say("the end, {end}, is not after the start, {start}", end=end, start=start)
    if numbers.keys() >= {"initial_kpa", "final_kpa"} and numbers["final_kpa"] <= numbers["initial_kpa"]:
        yield say("The canister’s pressure did not rise.")
    for name in ("volume_m3", "volume_l", "initial_kpa", "final_kpa", "flow_deviation_pct"):
        measure = MEASURES[name]
        if (
            name in numbers
            and measure.possible
            and (problem := measure.possible.rules_out(measure.label, numbers[name], measure.unit))
        ):
            yield problem
