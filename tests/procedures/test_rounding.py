from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from thermocal.reduction.rounding import expanded, fixed, places_for, significant


@pytest.mark.parametrize(
    ("value", "places", "text"),
    [
        (12.1498, 1, "12.1"),
        (10.5002, 0, "11"),
        (1.050, 1, "1.0"),
        (0.35, 1, "0.4"),
        (-0.0365, 3, "-0.036"),
        (15.4546, 0, "15"),
    ],
)
def test_the_examples_of_gb_t_8170(value, places, text):
    assert fixed(value, places).text == text


def test_there_is_no_negative_zero():
    assert fixed(-0.04, 1).text == "0.0"


@given(st.lists(st.tuples(st.integers(-500, 1500), st.integers(-5000, 15000)), min_size=4, max_size=4))
def test_a_mean_error_rounds_as_exact_arithmetic_does(readings):
    binary = sum(device / 10 - reference / 100 for device, reference in readings) / 4
    exact = sum(Fraction(device, 10) - Fraction(reference, 100) for device, reference in readings) / 4
    assert Fraction(fixed(binary, 1).text) == round(exact, 1)


@pytest.mark.parametrize(
    ("value", "text"), [(0.2007, "0.2"), (0.117, "0.2"), (0.345, "0.4"), (0.063, "0.1"), (0.385, "0.4")]
)
def test_u_goes_to_two_digits_and_then_up(value, text):
    assert expanded(value, 1).text == text


def test_two_digits_keep_their_zero():
    assert [significant(value, 2).text for value in (0.0999, 0.03, 12.5, 0)] == ["0.10", "0.030", "12", "0"]


def test_a_result_is_never_coarser_than_a_tenth():
    assert [places_for(each) for each in (1, 0.5, 0.1, 0.05, 0.01, 0.001)] == [1, 1, 1, 2, 2, 3]
