from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lims.core.plain.digits import scientific
from methods.engine.limits import Limit
from methods.engine.rounding import round_half_even, round_up


@pytest.mark.parametrize(
    ("value", "rule", "written"),
    [
        (1.050, {"decimals": 1}, "1.0"),
        (0.35, {"decimals": 1}, "0.4"),
        (10.5002, {"decimals": 0}, "11"),
        (15.4546, {"decimals": 0}, "15"),
        (2500, {"decimals": -3}, "2E+3"),
        (3500, {"decimals": -3}, "4E+3"),
        (-0.0365, {"decimals": 3}, "-0.036"),
        (1.325, {"figures": 3}, "1.32"),
        (8.53459, {"figures": 3}, "8.53"),
        (9.996, {"figures": 3}, "10.0"),
        (99.96, {"decimals": 1, "figures": 3}, "100"),
        (999.6, {"decimals": 1, "figures": 3}, "1.00E+3"),
        (0.00996, {"decimals": 4, "figures": 3}, "0.0100"),
        (0.1 + 0.2 + 0.15, {"decimals": 1}, "0.4"),
    ],
)
def test_gb_t_8170(value, rule, written):
    assert str(round_half_even(value, **rule)) == written


def test_binary_noise_does_not_round_a_detection_limit_up():
    assert 0.1 * 3 > 0.3
    assert round_up(0.1 * 3, 1) == Decimal("0.3")
    assert round_up(0.3001, 1) == Decimal("0.4")


@given(st.floats(1e-9, 1e9), st.integers(1, 6))
def test_figures_are_counted_and_the_error_is_at_most_half_the_last(value, figures):
    rounded = round_half_even(value, figures=figures)
    _, digits, exponent = rounded.as_tuple()
    assert len(digits) == figures
    assert abs(float(rounded) - value) <= 10.0**exponent * 0.500001


def test_a_value_just_outside_a_limit_is_not_shown_as_on_it():
    assert Limit(max=20).show(20.0004) == "20.0004"
    assert Limit(below=25).show(24.99996) == "24.99996"
    assert Limit(max=20).show(12.34567) == "12.35"


def test_powers_of_ten_print_as_superscripts():
    assert [scientific(text) for text in ("1.23E+3", "1.5E-7", "0.0100")] == ["1.23×10³", "1.5×10⁻⁷", "0.0100"]
