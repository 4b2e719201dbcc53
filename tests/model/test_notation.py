"""Numbers for people, and numbers to carry on with."""

import math
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sharpknap import Answer, Quantile, mpq, mpz
from sharpknap.model.notation import decimal, outward

magnitudes = st.builds(
    lambda m, e: m * Fraction(10) ** e, st.fractions(1, 10), st.integers(-40, 40)
)


@given(magnitudes, st.integers(1, 30), st.sampled_from([0, mpq(1, 100), mpq(1, 10**12)]))
def test_an_interval_is_rounded_outwards_and_stays_nearly_as_tight(lower, places, eps):
    gap = Fraction(1, 10**places)
    low, high = map(Fraction, outward(mpq(lower), mpq(lower * (1 + gap)), eps))
    assert low <= lower and lower * (1 + gap) <= high
    assert high / low - 1 <= max(gap, Fraction(str(eps)) / 10) * Fraction(3, 2)


@given(magnitudes, st.integers(1, 20), st.sampled_from([1, -1]))
def test_a_decimal_is_cut_towards_zero(value, digits, sign):
    written = sign * Fraction(decimal(mpq(sign * value), digits))
    assert value * (1 - Fraction(10) ** (1 - digits)) <= written <= value


def test_a_short_count_is_not_rounded():
    assert outward(mpz(123456), mpz(124000)) == ("123456", "124000")


def test_an_answer_past_the_range_of_a_float():
    huge = Answer("count", mpz(2) << 4999, mpz(2) << 4999, "exact")
    assert (float(huge), huge.log(2), huge.decimal(4)) == (
        math.inf,
        pytest.approx(5000),
        "1.412e+1505",
    )
    tiny = Answer("probability", mpq(1, 3 * 10**400), mpq(1, 3 * 10**400), "exact")
    assert (float(tiny), Decimal(tiny.decimal(3))) == (0.0, Decimal("3.33e-401"))
    assert tiny.log(10) == pytest.approx(-400 - math.log10(3), rel=1e-14)


def test_an_answer_as_an_ordinary_number():
    answer = Answer("probability", mpq(3, 5), mpq(11, 15), "grid")
    assert (float(answer), answer.decimal(3), answer.log()) == (
        2 / 3,
        "0.667",
        pytest.approx(math.log(2 / 3)),
    )
    nearly_sure = 1 - mpq(1, 10**30)
    assert Answer("probability", nearly_sure, nearly_sure, "exact").log() == -1e-30
    assert Answer("count", mpz(0), mpz(0), "exact").log() == -math.inf
    assert float(Quantile(mpq(1, 2), -3, -2)) == -2.5
