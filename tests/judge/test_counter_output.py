from decimal import Context, Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sharpknap import InputError, Knapsack, LimitError, mpq
from sharpknap.judge.counter_output import read_claim
from sharpknap.judge.logarithms import log10_text, power

A_COUNT = Knapsack([], 0)
PRECISE = Context(prec=80)


@pytest.mark.parametrize(
    ("output", "value"),
    [
        ("22\n", 22),
        (" 2.2e1 \r\n", 22),
        ("\x1b[32m22\x1b[0m", 22),
        ("reading 3 items\n22\nc done in 5 s\n", 22),
        ("s SATISFIABLE\nc s type mc\nc s log10-estimate 1.3424\nc s exact arb int 22\n", 22),
        ("c o 17\nc s approx arb int 22\nc s pac guarantees epsilon: 0.8 delta: 0.2\n", 22),
        ("c s type wmc\nc s exact arb frac 3/10", Fraction(3, 10)),
        ("c s exact quadruple float 0.3", Fraction(3, 10)),
        ("c s heuristic double prec-sci 2.2e+01", 22),
        ("c s log10-estimate inf\nc s exact arb int 22", 22),
        ("c o s mc 5\nc error rate 0.8\ns mc 22", 22),
        ("s mc 22.000000", 22),
        ("s wmc 0.250000", Fraction(1, 4)),
        ("s pmc 22\nc s exact arb int 22", 22),
        ("s UNSATISFIABLE", 0),
        ("s UNSATISFIABLE\nc s log10-estimate -inf\nc s exact arb int 0", 0),
        ("c s log10-estimate -inf", 0),
        ("c s log10-estimate 1.342422680822206", 22),
        ("c s log10-estimate 1.34242268082220617309", 22),
        ("c s neglog10-estimate 1.342422680822206", -22),
        ("c s log10-estimate 0", 1),
        ("c s exact double log10 3", 1000),
        ("Time: 0.01 sec\n****  The number of lattice points is: 22  ****\n", 22),
        ("The number of lattice points is 1.", 1),
        ("Total number of lattice points: 22", 22),
        ("Total number of lattice points is: 0", 0),
        ("Empty polytope or unbounded polytope!", 0),
    ],
)
def test_a_count_is_read(output, value):
    claim = read_claim(output).about(A_COUNT)
    assert claim.least == claim.most == value


def test_only_lattes_own_phrases_are_read_from_standard_error():
    assert read_claim("", errors="Time 3\nThe number of lattice points is 1.\n").least == 1
    assert read_claim("22", errors="Total number of lattice points: 5").least == 22
    with pytest.raises(InputError, match="found nothing"):
        read_claim("", errors="22\n")


@pytest.mark.parametrize(
    ("output", "message"),
    [
        ("", "found nothing"),
        ("s SATISFIABLE", "found 's SATISFIABLE'"),
        ("s UNKNOWN\ns mc 0", "line 1: the counter gives no answer"),
        ("s mc 0.000000\nc MY_ERROR: received system signal 15", "line 2: .* reports an error"),
        ("s mc 0.000000\nreceived signal 2; printed dummy model count", "is a dummy"),
        ("error: overflow\n0", "reports an error"),
        ("s UNSATISFIABLE\ns mc 3", "two different counts"),
        ("s mc 3\nc s exact arb int 4", "two different counts"),
        ("3\n22", "two different counts"),
        ("22\nout of memory", "found 'out of memory'"),
        ("22 23", "found '22 23'"),
        ("1,000", "found '1,000'"),
        ("information", "found 'information'"),
        ("s mc 5*2**3", "expected a number"),
        ("c s log10-estimate 1.3\nc s exact arb int", "expected c s KIND"),
        ("c s exact arb hex 16", "found 'hex'"),
        ("c s log10-estimate 1/2", "in decimals"),
    ],
)
def test_doubtful_output_is_refused(output, message):
    with pytest.raises(InputError, match=message):
        read_claim(output)


@pytest.mark.parametrize("output", ["1e999999999999", "c s log10-estimate 1e12"])
def test_a_claim_too_long_to_write_out_is_refused(output):
    with pytest.raises(LimitError):
        read_claim(output)


def test_the_logarithm_of_an_estimate_is_not_taken_for_an_integer():
    claim = read_claim("c s approx double log10 1.34").about(A_COUNT)
    assert claim.least < 22 < claim.most


@pytest.mark.parametrize(
    "output",
    [
        "inf",
        "-nan",
        "Infinity\nc done",
        "+Inf",
        "NaN",
        "-nan(ind)",
        "1.#INF00",
        "s mc nan",
        "c s exact double float inf",
        "c s log10-estimate inf",
        float("inf"),
        Decimal("NaN"),
    ],
)
def test_what_is_not_finite_is_a_claim(output):
    assert not read_claim(output).finite


@given(st.decimals(-5000, 5000, places=45), st.sampled_from(["2", "e", "10"]))
def test_powers_enclose_those_of_the_decimal_module(exponent, base):
    number = PRECISE.exp(Decimal(1)) if base == "e" else Decimal(base)
    expected = Fraction(PRECISE.power(number, exponent))
    low, high = (power(base, mpq(Fraction(exponent)), round_up=up) for up in (False, True))
    assert low <= expected <= high <= low * (1 + mpq(1, 10**30))


@given(st.integers(1, 10**30), st.integers(1, 10**30))
def test_logarithms_are_those_of_the_decimal_module(p, q):
    expected = PRECISE.log10(PRECISE.divide(p, q)).quantize(Decimal("1e-15"))
    assert Decimal(log10_text(mpq(p, q))) == expected
