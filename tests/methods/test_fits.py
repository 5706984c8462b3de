from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from methods.engine.fits import AboveCurve, Fit, fit
from methods.engine.trail import number


def exact_fit(xs, ys, powers, weight_power):
    """The normal equations, solved in rational arithmetic."""
    points = [(Fraction(x), Fraction(y), Fraction(x) ** -weight_power) for x, y in zip(xs, ys, strict=True)]
    rows = [
        [sum(w * x ** (p + q) for x, _, w in points) for q in powers] + [sum(w * y * x**p for x, y, w in points)]
        for p in powers
    ]
    for i in range(len(rows)):
        rows[i] = [cell / rows[i][i] for cell in rows[i]]
        rows = [
            row if j == i else [a - row[i] * b for a, b in zip(row, rows[i], strict=True)] for j, row in enumerate(rows)
        ]
    return {power: float(row[-1]) for power, row in zip(powers, rows, strict=True)}


@pytest.mark.parametrize(("weight", "weight_power"), [("none", 0), ("1/x", 1), ("1/x2", 2)])
@pytest.mark.parametrize(("model", "powers"), [("linear", (0, 1)), ("origin", (1,)), ("quadratic", (0, 1, 2))])
@pytest.mark.parametrize("scale", [1e-3, 1, 3e5])
def test_least_squares_agree_with_exact_arithmetic_to_nine_digits(model, powers, weight, weight_power, scale):
    xs = [x * scale for x in (0.4, 1, 2, 4, 8, 10)]
    ys = [0.53, 1.19, 2.41, 4.52, 8.61, 10.2]
    found, expected = fit(xs, ys, model, weight), exact_fit(xs, ys, powers, weight_power)
    assert [found.intercept, found.slope, found.curvature] == pytest.approx(
        [expected.get(p, 0) for p in range(3)], rel=1e-9, abs=0
    )


def test_r_is_pearsons():
    # Sxy = 8, Sxx = 10 and Syy = 10.
    assert fit([1, 2, 3, 4, 5], [1, 3, 2, 5, 4], "linear").r == pytest.approx(0.8)


def test_mean_rrf_and_its_rsd_with_n_minus_one():
    found = fit([1, 2, 4], [0.9, 2.0, 4.4], "mean_rrf")
    assert (found.slope, found.rsd) == pytest.approx((1.0, 10.0))


@given(st.floats(-0.04, 0.3), st.floats(-0.3, 0.3), st.floats(0.5, 10))
def test_a_quadratic_reads_back_at_its_rising_root(curvature, intercept, amount):
    curve = Fit("quadratic", intercept=intercept, slope=1, curvature=curvature)
    assert curve.read(number(curve.response(amount))).value == pytest.approx(amount)


def test_a_response_above_a_quadratics_summit_has_no_amount():
    with pytest.raises(AboveCurve):
        Fit("quadratic", slope=1, curvature=-0.05).read(number(5.01))


def test_a_negative_amount_is_zero():
    assert Fit("linear", intercept=1, slope=2).read(number(0.5)).value == 0


@pytest.mark.parametrize(
    ("xs", "ys", "model"),
    [
        ([], [], "mean_rrf"),
        ([1, 2], [0, 0], "mean_rrf"),
        ([1, 1], [1, 2], "linear"),
        ([1, 2, 3], [3, 2, 1], "linear"),
        ([1, 2, 3], [2, 2, 2], "linear"),
        ([1, 2], [1, 2], "quadratic"),
    ],
)
def test_points_that_give_no_rising_curve_give_no_fit(xs, ys, model):
    assert fit(xs, ys, model) is None
