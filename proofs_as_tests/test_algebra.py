"""The algebra in the proofs, for symbolic parameters.

An inequality is shown by writing its slack as a ratio of polynomials with no negative coefficient,
in variables that are not negative. A statement about all n is shown by its induction step.
"""

import pytest
import sympy
from sympy import Rational, binomial, exp, log, simplify, symbols

from sharpknap import mpq
from sharpknap.paper.rounding import eta_for

eps, eta, n, k, density = symbols("eps eta n k density", positive=True)
s, t, x, y, slack = symbols("s t x y slack", nonnegative=True)


def never_negative(expression):
    top, bottom = sympy.fraction(sympy.cancel(sympy.together(expression)))
    variables = sorted(expression.free_symbols, key=str) or [s]
    signs = {sympy.sign(c) for part in (top, bottom) for c in sympy.Poly(part, *variables).coeffs()}
    return top == 0 or len(signs) == 1


def symbolic_eta(error):
    return error / (n * (1 + error))


def test_the_method_can_fail():
    assert never_negative((1 + x) ** 2 - 1 - 2 * x)
    assert not never_negative(1 + 2 * x - (1 + x) ** 2)
    assert not never_negative(x - y)


def test_the_convex_combination():
    """Lemma 3.4 and Lemma 4.7: if both successors gain at most 1 + eta, so does their mixture."""
    weight = s / (1 + s)  # any probability below 1
    after = [(1 + eta) * x - t, (1 + eta) * y - slack]
    mixed_before, mixed_after = (weight * a + (1 - weight) * b for a, b in ([x, y], after))
    assert never_negative((1 + eta) * mixed_before - mixed_after)


def test_the_choice_of_eta():
    """Theorem 1.1, by erratum G2: (1 + eta)^j (1 - j eta) never grows, and so stays at most 1."""
    j = symbols("j", nonnegative=True)
    assert never_negative((1 - j * eta) - (1 + eta) * (1 - (j + 1) * eta))
    assert simplify(1 / (1 - n * symbolic_eta(eps)) - (1 + eps)) == 0
    assert Rational(str(eta_for(mpq(3, 7), 11))) == symbolic_eta(Rational(3, 7)).subs(n, 11)


def test_the_union_bound():
    """Theorem 1.2 and Theorem 1.4: k errors of delta each, against a density of 1 / density."""
    delta = eps / (k * density)
    count = 1 / density + slack
    assert never_negative((1 + eps) * count - (count + k * delta))
    assert simplify(1 / (1 - n * symbolic_eta(delta)) - 1 - delta) == 0


def test_the_run_time_certificate():
    """Erratum G8: if A_i <= growth * E_i, then A_i - E_i <= (1 - 1 / growth) A_i."""
    growth = 1 + s
    exact = x / growth + slack
    assert never_negative((1 - 1 / growth) * x - (x - exact))


def test_dyers_heaviest_item():
    """Theorem 4.3: a sum below b + b / n, less an n-th of itself, is within b."""
    items, b = 1 + s, symbols("b", positive=True)
    largest_sum = b / items**2 * (items**2 + items)
    assert never_negative(b - largest_sum * (1 - 1 / items))


def test_a_row_of_s_overflows_by_little():
    """Lemma B.1: n entries, each below (z + 1) r / 2n^2, with the z summing to at most 2n^2."""
    r = symbols("r", positive=True)
    assert simplify((2 * n**2 + n) * r / (2 * n**2) - r - r / (2 * n)) == 0


@pytest.mark.parametrize("m", [1, 2, 3, 4])
def test_inclusion_exclusion(m):
    """Lemma B.4: the product of the intervals' series expands into signed binomial series."""
    z, sizes = symbols("z"), symbols(f"size0:{m}", positive=True, integer=True)
    j = symbols("j", nonnegative=True, integer=True)
    subsets = [[i for i in range(m) if mask >> i & 1] for mask in range(2**m)]
    signed = sum((-1) ** len(J) * z ** sum(sizes[i] for i in J) for J in subsets)
    assert sympy.expand(sympy.prod(1 - z**size for size in sizes) - signed) == 0
    # The coefficients of 1 / (1 - z)^(m + 1) are the prefix sums of those of 1 / (1 - z)^m.
    pascal = binomial(j + 1 + m, m) - binomial(j + m, m) - binomial(j + m, m - 1)
    assert sympy.expand(sympy.expand_func(pascal)) == 0


def test_summing_by_parts():
    """Lemma A.4: the sum over intervals equals the sum over drops."""
    P, below = symbols("P0:4"), [0, *symbols("below1:4"), symbols("labels")]
    by_intervals = sum((below[j + 1] - below[j]) * P[j] for j in range(4))
    by_drops = sum((P[j] - P[j + 1]) * below[j + 1] for j in range(3)) + below[4] * P[3]
    assert sympy.expand(by_intervals - by_drops) == 0


def test_the_sample_size():
    """Theorem 6.2, by erratum F11: both Chernoff exponents reach log2(2 n W^2 / delta)."""
    bits = symbols("bits", positive=True)
    samples, half, quarter = 8 * bits / eps, Rational(1, 2), Rational(1, 4)
    near = half**2 / (2 + half) * 2 * eps * samples  # mean 2 eps, seen above 3 eps
    far = quarter**2 / 2 * 4 * eps * samples  # mean 4 eps, seen at 3 eps or below
    assert never_negative(near - bits)
    assert never_negative(far - bits)
    width, delta = symbols("W delta", positive=True)
    events = 2 * n * width**2
    assert simplify(events * exp(-log(events / delta)) - delta) == 0
    assert never_negative(2 * width**2 - sympy.expand_func(binomial(2 * width, 2)))


def test_the_learners_error():
    """Claim 6.4, Claim 6.6 and Theorem 1.5."""
    i = symbols("i", nonnegative=True)
    assert sympy.expand(4 * eps + 4 * (n - i - 1) * eps - 4 * (n - i) * eps) == 0
    each = eps / (4 * n) / (2 * k)
    assert simplify(4 * n * (2 * k * each) - eps) == 0


def test_bernsteins_exponent():
    """The tilted grid: the rate that is used is allowed, and gives the familiar exponent."""
    variance, reach, distance = symbols("V h d", positive=True)
    theta = distance / (variance + reach * distance / 3)
    exponent = -theta * distance + theta**2 * variance / (2 * (1 - theta * reach / 3))
    assert simplify(exponent + distance**2 / (2 * (variance + reach * distance / 3))) == 0
    assert never_negative(3 - theta * reach)
