"""The algebra in the proofs, with symbols passed through the code's own formulas.

An inequality is shown by writing its slack as a ratio of polynomials with no negative coefficient,
in variables that are not negative. A statement about all n is shown by its induction step. Casts to
exact types, and rounding in the safe direction, are switched off while the symbols pass.
"""

from unittest.mock import patch

import pytest
import sympy
from sympy import Rational, binomial, floor, simplify, symbols

from proofs_as_tests.support import HALF, final, tampered
from sharpknap import mpz
from sharpknap.paper import a_integer, s4_dyer, s4_monotone, s4_multidimensional, s6_learning
from sharpknap.paper.b_boxes import box_count
from sharpknap.paper.b_source import Margins
from sharpknap.paper.rounding import RoundedLayer, eta_for
from sharpknap.paper.s2_sources import Edge, SmallSpaceSource
from sharpknap.paper.s3_knapsack import KnapsackProgram, RoundedKnapsack, probability
from sharpknap.paper.s4_multidimensional import JointCount, sufficient_eta

eps, eta, density = symbols("eps eta density", positive=True)
s, t, x, y, slack, more, gain = symbols("s t x y slack more gain", nonnegative=True)
n = 1 + more


def never_negative(expression):
    top, bottom = sympy.fraction(sympy.cancel(sympy.together(expression)))
    variables = sorted(top.free_symbols | bottom.free_symbols, key=str) or [s]
    signs = {sympy.sign(c) for part in (top, bottom) for c in sympy.Poly(part, *variables).coeffs()}
    return top == 0 or len(signs) == 1


def without_casts(module, **others):
    def ratio(top, bottom=1):
        return sympy.sympify(top) / (int(bottom) if isinstance(bottom, mpz) else bottom)

    return patch.multiple(module, create=True, mpq=ratio, int=ratio, **others)


def test_the_method_can_fail():
    assert never_negative((1 + x) ** 2 - 1 - 2 * x)
    assert not never_negative(1 + 2 * x - (1 + x) ** 2)
    assert not never_negative(x - y)


def test_the_convex_combination():
    """Lemma 3.4 and Lemma 4.7: if both successors gain at most 1 + eta, so does their mixture."""
    source = SmallSpaceSource(({0: (Edge(0, 1 / (1 + s), 0), Edge(1, s / (1 + s), 0))},))

    def mixtures(*after):
        program = RoundedKnapsack(KnapsackProgram((1,), 1), {1: RoundedLayer([0, 1], {0: after})})
        with without_casts(s4_monotone):
            return probability(program, 0, 0), s4_monotone.acceptance_in(source, program, 0)(0, 0)

    rounded = mixtures((1 + eta) * x - t, (1 + eta) * y - slack)
    for before, after, constant in zip(mixtures(x, y), rounded, mixtures(x, x), strict=True):
        assert never_negative((1 + eta) * before - after)
        assert simplify(constant - x) == 0


def growth_at_most(factor):
    """(1 + eta)^j (1 - j eta) never grows with j, so (1 + eta)^n is at most this."""
    j = symbols("j", nonnegative=True)
    assert never_negative((1 - j * factor) - (1 + factor) * (1 - (j + 1) * factor))
    assert never_negative(1 - n * factor)
    return 1 / (1 - n * factor)


def test_the_choice_of_eta():
    """Theorem 1.1, by erratum G2. The printed eps / 2n does not pass."""
    assert never_negative(1 + eps - growth_at_most(eta_for(eps, n)))
    assert not never_negative(1 - n * eps / (2 * n))


def lower_bounds(count):
    """The three that the code takes the best of, with (1 + eta)^n written as 1 + gain."""
    with without_casts(s4_multidimensional, max=lambda *bounds: bounds):
        bounds = s4_multidimensional.lower_bound(count, symbols("N"), eta, density)
    return [bound.subs((1 + eta) ** symbols("N"), 1 + gain) for bound in bounds]


@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_run_time_certificate(k):
    """Erratum G8: program i accepts E_i points that fit, and A_i <= (1 + eta)^n E_i in all."""
    accepted, spare = symbols(f"A0:{k}", positive=True), symbols(f"spare0:{k}", nonnegative=True)
    fitting = [a / (1 + gain) + extra for a, extra in zip(accepted, spare, strict=True)]
    truth = x - sum(accepted) + sum(fitting) + slack
    assert never_negative(truth - lower_bounds(JointCount(y, x, accepted))[0])


@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_union_bound(k):
    """Theorem 1.2 and Theorem 1.4: each program adds at most its gain times the support."""
    support = symbols("U", positive=True)
    truth = support / density + slack
    count = JointCount(support, truth + k * gain * support - t, [x] * k)
    _, by_union, by_density = lower_bounds(count)
    assert never_negative(truth - by_union)
    assert never_negative(truth - by_density)
    most = growth_at_most(sufficient_eta(eps, n, k, density)) - 1
    assert never_negative(1 + eps - (count.accepted_by_all / by_union).subs(gain, most))


@pytest.mark.parametrize("items", [1, 2, 3, 10])
def test_dyers_heaviest_item(items):
    """Theorem 4.3: a point of the rounded knapsack, less its heaviest item, is within b."""
    a = symbols("a", positive=True)
    b = a + slack
    relaxed = s4_dyer.dyer_rounding(KnapsackProgram((a,) * items, b))
    assert isinstance(relaxed.weights[0], floor)
    unit = a / relaxed.weights[0].args[0]
    assert never_negative(relaxed.capacity * unit - b)
    assert never_negative(b - unit * (relaxed.capacity + items) * (1 - Rational(1, items)))
    with without_casts(s4_dyer):  # a note names one item, or none, for each constraint
        assert s4_dyer.density(items, more) == (items + 1) ** more


@pytest.mark.parametrize("columns", [1, 2, 3, 10])
def test_a_row_of_s_overflows_by_little(columns):
    """Lemma B.1: h keeps every row that fits, and lets one overflow by less than r / 2n."""
    r, entry = symbols("r entry", positive=True)
    margins = Margins([r], [x] * columns)
    [h] = margins.h([entry])
    assert isinstance(h, floor)
    unit = entry / h.args[0]
    assert never_negative(margins.top * unit - r)
    assert never_negative(r + r / (2 * columns) - unit * (margins.top + columns))


@pytest.mark.parametrize("box", [[(0, 3)], [(1, 2), (0, 4)], [(0, 2)] * 3, [(2, 5), (0, 0)] * 2])
def test_inclusion_exclusion(box):
    """Lemma B.4: the counts are the coefficients of the product of the intervals' series."""
    z = symbols("z")
    series = sympy.prod((z**low - z ** (high + 1)) / (1 - z) for low, high in box)
    assert sympy.cancel(series - sum(box_count(total, box) * z**total for total in range(20))) == 0


def test_summing_by_parts():
    """Lemma A.4: whatever the counts of the next layer, the sum over drops is that over labels."""
    built = final(a_integer.rounding_sequence(KnapsackProgram((2, 3), 12), (6, 4), HALF))
    counts, states = symbols("c0:4"), built.states(1)
    program = tampered(built, counts={(1,): counts})
    for v in range(14):
        with without_casts(a_integer):
            by_drops = a_integer.acceptance_in(program, 0)(0, v)
        reached = [max(j for j, w in enumerate(states) if w <= v + 2 * k) for k in range(7)]
        assert sympy.expand(35 * by_drops - sum(counts[j] for j in reached)) == 0


def test_the_sample_size():
    """Theorem 6.2, by erratum F11: both Chernoff exponents reach log2(comparisons / delta)."""
    bits, width, delta = symbols("bits W delta", positive=True)
    logs, half, quarter = [], Rational(1, 2), Rational(1, 4)
    with without_casts(s6_learning, _ceil=lambda v: v, _ceil_log2=lambda v: logs.append(v) or bits):
        samples = s6_learning.sample_size(eps, delta, n, width)
    near = half**2 / (2 + half) * 2 * eps * samples  # mean 2 eps, seen above 3 eps
    far = quarter**2 / 2 * 4 * eps * samples  # mean 4 eps, seen at 3 eps or below
    assert never_negative(near - bits)
    assert never_negative(far - bits)
    assert never_negative(logs[0] * delta - n * sympy.expand_func(binomial(2 * width, 2)))


@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_learners_error(k):
    """Theorem 1.5, from Claim 6.4, and Claim 6.6 for halfspaces with eps / 2k and 2k / eps."""
    with without_casts(s6_learning, _ceil=lambda v: v):
        accuracy, width = s6_learning.halfspace_parameters(eps, n, k)
    assert never_negative(eps - 4 * n * accuracy)
    assert never_negative(width - (2 * k / accuracy) ** k)
