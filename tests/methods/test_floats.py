"""The tuning's elementary functions agree with the C library's."""

import math

import pytest

from sharpknap.methods import floats
from sharpknap.model.gmp import mpq, mpz

SIZES = [1e-300, 1e-17, 1e-5, 0.1, 0.29, 0.34, 0.35, 0.41, 0.69, 0.71, 0.99, 1.0, 2.5, 37.0, 700.0]


@pytest.mark.parametrize("name", ["exp", "expm1", "log", "log1p"])
def test_against_the_c_library(name):
    least = {"log": 0, "log1p": -1}.get(name, -math.inf)
    for x in (sign * size for size in SIZES for sign in (1, -1) if sign * size > least):
        assert math.isclose(getattr(floats, name)(x), getattr(math, name)(x), rel_tol=2e-13)


def test_sine():
    for x in (sign * size for size in SIZES[:-2] for sign in (1, -1) if size != 1):
        assert math.isclose(floats.sin_pi(x), math.sin(math.pi * x), rel_tol=1e-13)


def test_beyond_the_range_of_a_float():
    assert (floats.exp(-1e300), floats.exp(math.inf)) == (0, math.inf)
    assert math.isclose(floats.log(mpq(3, 10**500)), math.log(3) - 500 * math.log(10))
    assert math.isclose(floats.log(mpz(7) << 5000), math.log(7 << 5000))
    with pytest.raises(ValueError, match="positive"):
        floats.log(0)
