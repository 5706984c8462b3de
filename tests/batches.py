"""Exact simulated batches: every response factor is 1, and each sample's vial holds the third level of everything."""

from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

from analysis.importers.folder.writing import write_folder
from demo import faults
from demo.simulation import Simulation
from lims.core.plain.archives import zipped
from methods.engine.batch import Options
from methods.engine.definitions import read_method, shipped
from methods.engine.figures import Key
from qc.rules.evaluate import evaluate

PAH, NB, PCB, VOC, OD = METHODS = (
    "hj646-2013",
    "nitrobenzenes-draft",
    "hj1389-2024",
    "passive-voc-draft",
    "odorants-draft",
)
START = datetime(2026, 3, 11, 9)


def clean(method, *, matrix="", samples=2, scatter=0, seed=0, **options):
    method = shipped(method) if isinstance(method, str) else method
    return Simulation(method, START, matrix=matrix, samples=samples, scatter=scatter, seed=seed).batch(
        Options(**options)
    )


def variant(base, text):
    return read_method(f'id = "own"\ntitle = "Own"\nextends = "{base}"\n{text}'.encode(), "own.toml")


def _exact(changes):
    return {
        name: Decimal(str(v)) if isinstance(v, int | float) and name != "level" else v for name, v in changes.items()
    }


def sample(batch, code, /, **changes):
    return faults.with_sample(batch, code, **_exact(changes))


def injection(batch, name, /, **changes):
    return faults.with_injection(batch, name, **_exact(changes))


def rerun(batch, name, again, factor=1, **changes):
    return faults.rerun(batch, name, again, factor, **_exact(changes))


def holding(batch, name, compound, amount):
    """The injection, with this amount of the compound in its vial (not for isotope dilution)."""
    return faults.scaled(
        batch, name, compound, amount / batch.series(batch.method.compounds[compound])[1], like="CAL-1"
    )


def shifted(batch, name, compound, minutes):
    return faults.with_peak(batch, name, compound, rt_min=batch.peak[name, compound].rt_min + minutes)


def without(batch, *names):
    return replace(
        batch,
        injections=tuple(i for i in batch.injections if i.name not in names),
        peaks=tuple(peak for peak in batch.peaks if peak.injection not in names),
    )


def acquired(batch, name):
    return next(i.acquired for i in batch.injections if i.name == name)


def after(batch, name, other, **interval):
    return injection(batch, name, acquired=acquired(batch, other) + timedelta(**interval))


def result(batch, code, compound, part="results"):
    return evaluate(batch).figures[Key(part, code, compound)]


def findings(batch, rule=None):
    checks = (c for c in evaluate(batch).checks if c.status != "pass" and rule in (None, c.rule))
    return {(c.subject, c.compound, c.status) if rule else (c.rule, c.subject, c.status) for c in checks}


def flagged(batch, rule):
    outcome = evaluate(batch)
    return {key[1:] for key in outcome.figures if key.part == "results" and rule in outcome.flags(key)}


def every(batch, samples=None, compounds=None):
    codes = samples or [s.code for s in batch.samples if s.from_field]
    return {(code, name) for code in codes for name in compounds or [t.name for t in batch.method.targets]}


def as_zip(batch, title=""):
    return zipped(write_folder(batch, title))


def on_disk(files, folder):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder
