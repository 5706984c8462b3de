"""Calibration models: fit y on x, and read x back from y."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lims.core.plain.text import say
from methods.engine.trail import Missing, Term, given, number

POWERS = {"linear": (0, 1), "origin": (1,), "quadratic": (0, 1, 2)}
WEIGHT_POWERS = {"none": 0, "1/x": 1, "1/x2": 2}

MEAN_RRF = say("Mean relative response factor")
INTERCEPT = say("Intercept of the calibration")
SLOPE = say("Slope of the calibration")
CURVATURE = say("Quadratic term of the calibration")


class AboveCurve(Missing):
    """The response is higher than a falling-off quadratic ever gets."""


@dataclass(frozen=True)
class Fit:
    """y = intercept + slope × x + curvature × x². For mean RRF, the slope is that mean."""

    model: str
    weight: str = "none"
    intercept: float = 0.0
    slope: float = 0.0
    curvature: float = 0.0
    rsd: float | None = None
    r: float | None = None

    def response(self, amount: float) -> float:
        return self.intercept + self.slope * amount + self.curvature * amount**2

    def rises_at(self, amount: float) -> bool:
        return self.slope + 2 * self.curvature * amount > 0

    @cached_property
    def _given_slope(self) -> Term:
        return given("RRF", self.slope, MEAN_RRF) if self.model == "mean_rrf" else given("b", self.slope, SLOPE)

    def read(self, y: Term) -> Term:
        """The amount that gives this response; never negative."""
        b = self._given_slope
        if self.model in ("mean_rrf", "origin"):
            return y / b
        net = y - given("a", self.intercept, INTERCEPT)
        if self.model == "linear":
            return (net / b).at_least_zero()
        c = given("c", self.curvature, CURVATURE)
        discriminant = b * b + number(4) * c * net
        if discriminant.value < 0:
            if self.curvature < 0:
                raise AboveCurve(say("the response is above the highest point of the curve"))
            return number(0)
        # Two forms of the rising root; each avoids subtracting nearly equal numbers where it is used.
        if self.slope > 0:
            return (number(2) * net / (b + discriminant.root())).at_least_zero()
        return ((discriminant.root() - b) / (number(2) * c)).at_least_zero()


def fit(xs: Sequence[float], ys: Sequence[float], model: str, weight: str = "none") -> Fit | None:
    """The fitted model, or None where these points give no rising curve."""
    if not any(ys):
        return None
    found = _mean_rrf(xs, ys) if model == "mean_rrf" else _least_squares(xs, ys, model, weight)
    return found if found and (found.rises_at(min(xs)) or found.rises_at(max(xs))) else None


def _mean_rrf(xs: Sequence[float], ys: Sequence[float]) -> Fit | None:
    factors = [y / x for x, y in zip(xs, ys, strict=True) if x]
    if not any(factors):
        return None
    mean = statistics.fmean(factors)
    return Fit("mean_rrf", slope=mean, rsd=statistics.stdev(factors) / mean * 100 if len(factors) > 1 else None)


def _least_squares(xs: Sequence[float], ys: Sequence[float], model: str, weight: str) -> Fit | None:
    powers = POWERS[model]
    x, y = np.array(xs, dtype=float), np.array(ys, dtype=float)
    if weight != "none":
        x, y = x[x > 0], y[x > 0]
    if len(set(x)) < len(powers) or not x.any() or (0 in powers and len(set(y)) == 1):
        return None
    weights = 1 / x ** WEIGHT_POWERS[weight]
    design = np.column_stack([x**power for power in powers])
    weighted = design * np.sqrt(weights)[:, None]
    # Columns are scaled to one length: x² can be 10¹² times x⁰, which would cost the small terms their digits.
    lengths = np.linalg.norm(weighted, axis=0)
    solution = np.linalg.lstsq(weighted / lengths, y * np.sqrt(weights), rcond=None)[0] / lengths
    # Through the origin, variation is measured about 0, as NIST and the instrument programs do.
    centre = np.average(y, weights=weights) if 0 in powers else 0.0
    total = float(weights @ (y - centre) ** 2)
    if not total:
        return None
    unexplained = float(weights @ (y - design @ solution) ** 2) / total
    terms = dict(zip(powers, map(float, solution), strict=True))
    return Fit(model, weight, terms.get(0, 0.0), terms[1], terms.get(2, 0.0), r=math.sqrt(max(0.0, 1 - unexplained)))
