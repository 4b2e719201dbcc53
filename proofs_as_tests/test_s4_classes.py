"""Section 4: Theorem 4.2 on monotone programs that are not knapsacks."""

from dataclasses import dataclass
from itertools import product
from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

from proofs_as_tests.support import (
    HALF,
    accepted,
    final,
)
from sharpknap import InputError, MarkovSource, ProductSource, mpq
from sharpknap.lemmas import s4_monotone as lemmas
from sharpknap.paper import s2_sources, s4_classes
from sharpknap.paper.rounding import RoundedProgram
from sharpknap.paper.s2_sources import small_space
from sharpknap.paper.s4_monotone import estimate, rounding_sequence
from tests.support.brute_force import dot, mass, truth
from tests.support.evidence import must_see
from tests.support.strategies import (
    chances,
    coarse_etas,
    knapsacks,
    lists_of,
)


def assert_approximated(program, source, eta, true, states):
    rounded = final(rounding_sequence(RoundedProgram(program), source, eta))
    found = estimate(rounded, source)
    assert true <= found <= (1 + eta) ** program.n * mpq(true)
    reports = lemmas.report(rounded, source, eta, found, states)
    only_tried = {"4.1", "4.2", "4.4", "4.5", "4.7"}
    assert {r.id: r.status for r in reports if r.status != "holds"} == dict.fromkeys(
        only_tried, "not refuted"
    )
    return rounded


@must_see(merged=10)
@given(problem=knapsacks("source", relations=("<=",), sizes=(2, 6)), eta=coarse_etas)
def test_halfspaces_of_any_sign(seen, problem, eta):
    """Theorem 4.2 for halfspaces."""
    program = s4_classes.HalfspaceProgram(problem.weights, problem.capacity)
    source, states = small_space(problem.source, problem.n), sum(map(abs, program.weights)) + 1
    seen["merged"] += assert_approximated(program, source, eta, truth(problem), states).merged
    for layer in range(problem.n + 1):
        sums = [dot(program.weights[:layer], x) for x in product((0, 1), repeat=layer)]
        assert program.extremes(layer) == (max(sums), min(sums))


@st.composite
def groupings(draw, smallest=1):
    """Disjoint groups of the variables 0 to 5, and their chances."""
    order, groups = list(draw(st.permutations(range(6)))), []
    while order and draw(st.integers(0, 4)):
        size = draw(st.integers(smallest, 3))
        groups, order = [*groups, order[:size]], order[size:]
    return groups, draw(lists_of(chances, 6))


@given(groupings(smallest=0), lists_of(st.integers(0, 1), 6), coarse_etas)
def test_read_once_dnfs(grouping, wanted, eta):
    """Theorem 4.2 for read-once DNFs."""
    (groups, p), strings = grouping, list(product((0, 1), repeat=6))
    program = s4_classes.DnfProgram([{i: wanted[i] for i in group} for group in groups])
    holds = [x for x in strings if any(all(x[i] == wanted[i] for i in group) for group in groups)]
    assert accepted(program, 0, program.start) == {
        tuple(x[i] for i in program.variables) for x in holds
    }
    source = s2_sources.product_source(mpq(p[i]) for i in program.variables)
    assert_approximated(program, source, eta, sum(mass(ProductSource(p), x) for x in holds), 3)


@given(groupings(smallest=0), st.data(), st.integers(-9, 15), coarse_etas)
def test_read_once_threshold_functions(grouping, data, threshold, eta):
    """Theorem 4.2 for read-once polynomial threshold functions."""
    groups, p = grouping
    monomials = [(data.draw(st.integers(-6, 9)), group) for group in groups]
    true = sum(
        mass(ProductSource(p), x)
        for x in product((0, 1), repeat=6)
        if sum(c * prod(x[i] for i in group) for c, group in monomials) >= threshold
    )
    program, source = s4_classes.threshold_function(monomials, threshold, list(map(mpq, p)))
    assert_approximated(program, source, eta, true, 10 * len(groups) + 1)


def test_a_variable_is_read_once_and_has_a_probability():
    with pytest.raises(InputError, match=r"^variable 1 is read twice$"):
        s4_classes.DnfProgram([{0: 1, 1: 1}, {1: 0}])
    for variable in (-1, 1):
        with pytest.raises(InputError, match=rf"^variable {variable} has no probability$"):
            s4_classes.threshold_function([(1, [variable])], 1, [HALF])


@dataclass(frozen=True)
class LongRun:
    """A user's own program: accepts a run of four ones. A state is that run so far, as text."""

    n: int
    start = ""

    def step(self, layer, state, label):
        return state if len(state) == 4 else (state + "1") * label

    def accepts(self, state):
        return len(state) == 4

    def extremes(self, layer):
        return "", "1" * min(layer, 4)

    def precedes(self, layer, u, v):
        assert max(len(u), len(v)) <= layer
        return len(u) < len(v)

    def midpoint(self, layer, u, v):
        assert len(v) <= layer
        return "1" * ((len(u) + len(v)) // 2) if len(v) - len(u) > 1 else None


def test_a_program_that_is_no_knapsack():
    """Theorem 4.2 needs only the implicit description."""
    stated, strings = MarkovSource("1/2", "1/4", "9/10"), product((0, 1), repeat=9)
    true = sum(mass(stated, x) for x in strings if "1111" in "".join(map(str, x)))
    rounded = assert_approximated(LongRun(9), small_space(stated, 9), mpq(1, 5), true, 5)
    assert rounded.merged
    assert estimate(rounded, small_space(stated, 9)) > true
