"""Simulated field records that meet their methods."""

from datetime import datetime, timedelta

from lims.core.plain.digits import clock
from sampling.derived import form_for
from sampling.field.forms import inputs_of
from sampling.models import Sample

HOURS = {"high_volume": 24, "isokinetic": 3, "silica_tube": 1, "passive_tube": 240, "canister": 1, "blank": 0}
COMMON = {
    "latitude": "41.8057",
    "longitude": "123.4315",
    "accuracy_m": "6",
    "humidity_pct": "48",
    "weather": "cloudy",
    "wind_direction": "NW",
    "wind_ms": "2.4",
    "temperature_c": "12.0",
    "pressure_kpa": "101.0",
    "leak_tight": "yes",
}
BY_FORM = {
    "high_volume": {
        "sampler": "HV-1",
        "flow_set": "100",
        "flow_before": "100.6",
        "flow_after": "99.1",
        "volume_m3": "143.8",
    },
    "isokinetic": {
        "sampler": "IS-1",
        "flow_set": "15",
        "flow_before": "15.1",
        "flow_after": "14.8",
        "meter_start_l": "1200",
        "meter_end_l": "3900",
        "metered": "dry",
        "stack_moisture_pct": "14",
        "stack_c": "138",
        "stack_flow_m3h": "52000",
        "probe_c": "115",
        "sorbent_c": "18",
        "oxygen_start_pct": "10.2",
        "oxygen_middle_pct": "10.6",
        "oxygen_end_pct": "10.4",
        "isokinetic_pct": "2.5",
        "filter_changes": "0",
    },
    "silica_tube": {"sampler": "LP-1", "flow_set": "0.35", "flow_before": "0.352", "flow_after": "0.346"},
    "passive_tube": {"height_m": "2.5", "clearance_m": "3", "end_temperature_c": "9.5", "end_pressure_kpa": "101.8"},
    "canister": {
        "mode": "constant",
        "controller": "FC-1",
        "planned_hours": "1",
        "controller_ml_min": "84",
        "filter_clear": "yes",
        "gauge": "PG-2",
        "initial_reading": "0.1",
        "final_reading": "86.0",
    },
}


def good_record(sample: Sample, end: datetime, partner: str) -> dict[str, str]:
    form = form_for(sample)
    values = COMMON | BY_FORM.get(form, {}) | {"start": clock(end - timedelta(hours=HOURS[form])), "end": clock(end)}
    values |= {"partner": partner, "end_partner": partner, "medium": sample.use.medium.serial if sample.use else ""}
    return {name: values[name] for name in inputs_of(form) if name in values}
