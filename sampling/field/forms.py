"""The field form of each kind of sampling. The tablet, the desktop page and the printed sheet all follow these."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lims.core.plain.text import Text, say
from methods.engine.limits import Limit
from methods.engine.measures import MEASURES
from methods.engine.method import Method
from methods.engine.requirements import field_demands

YES_NO = {"yes": say("Yes"), "no": say("No")}
WEATHER = {
    "clear": say("Clear"),
    "cloudy": say("Cloudy"),
    "overcast": say("Overcast"),
    "rain": say("Rain"),
    "snow": say("Snow"),
    "fog": say("Fog or haze"),
}
WINDS = {
    "calm": say("Calm"),
    "N": say("North"),
    "NE": say("North-east"),
    "E": say("East"),
    "SE": say("South-east"),
    "S": say("South"),
    "SW": say("South-west"),
    "W": say("West"),
    "NW": say("North-west"),
}
METERED = {"dry": say("Dry, behind a condenser or dryer"), "wet": say("Wet")}
MODES = {"grab": say("Grab"), "constant": say("Constant flow")}
FORMS = {
    "high_volume": say("High-volume air"),
    "isokinetic": say("Isokinetic stack"),
    "silica_tube": say("Silica tube"),
    "passive_tube": say("Passive tube"),
    "canister": say("Canister"),
    "blank": say("Blank"),
}


@dataclass(frozen=True)
class Input:
    """`kind` is number, time, text, choice, person or a kind of equipment. A record is complete with all `needed`."""

    name: str
    label: Text
    kind: str = "number"
    unit: str = ""
    possible: Limit | None = None
    choices: Mapping[str, Text] = field(default_factory=dict)
    needed: bool = False
    only_if: tuple[str, str] | None = None

    def applies(self, values: Mapping[str, str]) -> bool:
        return self.only_if is None or values.get(self.only_if[0]) == self.only_if[1]


class Section(NamedTuple):
    title: Text
    inputs: tuple[Input, ...]


def _number(name: str, *, needed: bool = False, label: Text | None = None) -> Input:
    measure = MEASURES[name]
    return Input(name, label or measure.label, unit=measure.unit, possible=measure.possible, needed=needed)


def _choice(name: str, choices: Mapping[str, Text], label: Text | None = None, *, needed: bool = False) -> Input:
    return Input(name, label or MEASURES[name].label, "choice", choices=choices, needed=needed)


def _at_constant_flow(*inputs: Input) -> Iterator[Input]:
    return (replace(each, only_if=("mode", "constant")) for each in inputs)


BEFORE, DURING, AFTER = say("At the start"), say("During the run"), say("At the end")
START, END = (
    Input("start", say("Sampling start"), "time", needed=True),
    Input("end", say("Sampling end"), "time", needed=True),
)
MEDIUM = Input("medium", say("Serial of the medium"), "text", needed=True)
SAMPLER = Input("sampler", say("Sampler"), "sampler", needed=True)
PARTNER = Input("partner", say("Second technician"), "person")
NOTE = Input("note", say("Remarks"), "text")
FLOW = (SAMPLER, _number("flow_set", needed=True), _number("flow_before"))
AIR = (_number("temperature_c", needed=True), _number("pressure_kpa", needed=True))
POSITION = (_number("latitude"), _number("longitude"), _number("accuracy_m"))
WEATHER_INPUTS = (_choice("weather", WEATHER), _choice("wind_direction", WINDS), _number("wind_ms"))
SITE = Section(say("Place and people"), (PARTNER, *POSITION, *WEATHER_INPUTS, _number("humidity_pct"), NOTE))

SECTIONS: dict[str, tuple[Section, ...]] = {
    "high_volume": (
        Section(BEFORE, (MEDIUM, *FLOW, _choice("leak_tight", YES_NO), START)),
        Section(
            AFTER,
            (
                END,
                _number("volume_m3", needed=True, label=say("Volume as measured, uncorrected")),
                *AIR,
                _number("flow_after"),
            ),
        ),
        SITE,
    ),
    "isokinetic": (
        Section(
            BEFORE,
            (
                MEDIUM,
                *FLOW,
                _choice("leak_tight", YES_NO),
                _number("meter_start_l", needed=True),
                _number("oxygen_start_pct"),
                START,
            ),
        ),
        Section(
            DURING,
            (
                _number("temperature_c", needed=True, label=say("Temperature at the meter")),
                _number("pressure_kpa", needed=True, label=say("Absolute pressure at the meter")),
                _choice("metered", METERED, say("Gas at the meter"), needed=True),
                _number("stack_moisture_pct", needed=True),
                *map(_number, ("stack_c", "stack_flow_m3h", "probe_c", "sorbent_c", "oxygen_middle_pct")),
            ),
        ),
        Section(
            AFTER,
            (
                END,
                _number("meter_end_l", needed=True),
                *map(_number, ("isokinetic_pct", "oxygen_end_pct", "filter_changes", "flow_after")),
            ),
        ),
        SITE,
    ),
    "silica_tube": (
        Section(BEFORE, (MEDIUM, *FLOW, START)),
        Section(
            AFTER,
            (END, _number("flow_after"), _number("volume_l", label=say("Volume, if the sampler meters it")), *AIR),
        ),
        SITE,
    ),
    "passive_tube": (
        Section(say("Hanging"), (MEDIUM, START, _number("height_m"), _number("clearance_m"), *AIR)),
        SITE,
        Section(
            say("Collecting"),
            (
                END,
                _number("end_temperature_c", needed=True),
                _number("end_pressure_kpa", needed=True),
                Input("end_partner", say("Second technician at collection"), "person"),
            ),
        ),
    ),
    "canister": (
        Section(
            BEFORE,
            (
                MEDIUM,
                _choice("mode", MODES, say("Kind of sampling"), needed=True),
                *_at_constant_flow(
                    Input("controller", say("Flow controller"), "controller", needed=True),
                    _number("planned_hours", needed=True),
                    _number("controller_ml_min"),
                ),
                _choice("filter_clear", YES_NO),
                Input("gauge", say("Pressure gauge"), "gauge", needed=True),
                *AIR,
                _number("humidity_pct", needed=True),
                _number("initial_reading", needed=True),
                START,
            ),
        ),
        Section(AFTER, (END, _number("final_reading", needed=True))),
        Section(SITE.title, (PARTNER, *POSITION, *WEATHER_INPUTS, NOTE)),
    ),
    "blank": (Section(say("On site"), (MEDIUM, replace(END, label=say("Time on site")), PARTNER, *POSITION, NOTE)),),
}


def form_of(method: Method, matrix: str, kind: str) -> str:
    """A blank only travels, unless the method subtracts it: then it draws clean air like a sample."""
    assert method.sampling
    if kind == "trip_blank" or (kind == "field_blank" and not method.result.blank_correction):
        return "blank"
    return next(form for name, form in method.sampling.forms.items() if name == matrix)


def inputs_of(form: str) -> dict[str, Input]:
    return {each.name: each for section in SECTIONS[form] for each in section.inputs}


class Watch(NamedTuple):
    """Something to warn about on the spot. With no limit, the value must be there, or be `yes`."""

    name: str
    limit: Limit | None
    clause: str
    confirmed: bool = False


def watches(method: Method, matrix: str, *, spiked: bool) -> Iterator[Watch]:
    rules = method.rules
    if rules.humidity:
        yield Watch("humidity_pct", rules.humidity.limit, rules.humidity.clause)
    if rules.flow:
        yield Watch("flow_l_min", rules.flow.limit, rules.flow.clause)
    if (duration := rules.duration) and matrix in (duration.matrices or [matrix]):
        yield Watch("hours", duration.limit.times(24 if duration.unit == "d" else 1), duration.clause)
    if (spike := rules.sampling_spike_missing) and spike.above_m3 and not spiked:
        yield Watch("unspiked_m3", Limit(max=spike.above_m3), spike.clause)
    for requirement, demand in field_demands(method.requirements, matrix):
        yield Watch(demand.name, next(iter(demand.limits), None), requirement.clause, demand.confirmed)
