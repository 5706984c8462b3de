"""Every rule, in the order that findings are listed."""

from collections.abc import Callable

from qc.rules import (
    calibrations,
    completeness,
    controls,
    handling,
    identity,
    internal_standards,
    isomers,
    ranges,
    recoveries,
    tunes,
)
from qc.rules.checks import Checks, Scope

RULES: tuple[Callable[[Scope], Checks], ...] = (
    completeness.no_result,
    completeness.peak_missing,
    completeness.section_missing,
    completeness.chronology,
    tunes.tune,
    tunes.tune_missing,
    calibrations.calibration,
    calibrations.read_back,
    calibrations.check,
    calibrations.check_response,
    calibrations.check_missing,
    internal_standards.internal_area,
    internal_standards.internal_retention,
    identity.retention,
    identity.ion_ratio,
    isomers.shared_peak,
    isomers.elution_order,
    ranges.over_range,
    ranges.breakthrough,
    recoveries.extraction_recovery,
    recoveries.sampling_recovery,
    recoveries.sampling_spike_missing,
    recoveries.spike,
    controls.blank,
    controls.duplicate,
    controls.control_missing,
    handling.holding_time,
    handling.storage,
    handling.flow,
    handling.duration,
    handling.leak,
    handling.humidity,
)
