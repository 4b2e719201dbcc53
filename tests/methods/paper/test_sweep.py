"""The sweep builds the paper's program, breakpoint for breakpoint."""

from random import Random

from hypothesis import given
from hypothesis import strategies as st

from proofs_as_tests.support import final, program_of
from sharpknap import mpq
from sharpknap.methods.paper import interval_sweep
from sharpknap.methods.paper.sweep import sweep
from sharpknap.paper import a_integer, s3_knapsack, s4_monotone
from sharpknap.paper.s2_sources import product_source, small_space, uniform_source
from sharpknap.paper.s3_knapsack import KnapsackProgram, RoundedKnapsack
from tests.support.evidence import must_see
from tests.support.strategies import coarse_etas, lists_of, plain_knapsacks

etas = coarse_etas | st.sampled_from([mpq(1, 30), mpq(0)])


def shape(layer):
    return list(layer.states), {u: list(p) for u, p in layer.probabilities.items()}, layer.merged


def assert_same_program(paper, source, eta):
    *layers, start = sweep(paper.exact, source, eta)
    assert [shape(layer.as_layer()) for layer in layers] == list(map(shape, paper.layers.values()))
    assert shape(start.as_layer()) == ([0], {0: [s4_monotone.estimate(paper, source)]}, False)


@must_see(merged=10)
@given(problem=plain_knapsacks(sizes=(0, 12)), eta=etas)
def test_bits(seen, problem, eta):
    paper = final(s3_knapsack.rounding_sequence(program_of(problem), eta))
    assert_same_program(paper, uniform_source(problem.n), eta)
    seen["merged"] += paper.merged


@must_see(merged=10)
@given(problem=plain_knapsacks("source", (1, 9)), eta=etas)
def test_under_a_source(seen, problem, eta):
    source = small_space(problem.source, problem.n)
    paper = final(s4_monotone.rounding_sequence(RoundedKnapsack(program_of(problem)), source, eta))
    assert_same_program(paper, source, eta)
    seen["merged"] += paper.merged


def test_large_weights_and_no_room():
    random = Random(1)
    weights = [random.getrandbits(100) for _ in range(12)]
    for exact in (KnapsackProgram(weights, sum(weights) // 3), KnapsackProgram((1, 0), -1)):
        paper = final(s3_knapsack.rounding_sequence(exact, mpq(1, 7)))
        assert_same_program(paper, uniform_source(exact.n), mpq(1, 7))


@must_see(merged=10)
@given(problem=plain_knapsacks(sizes=(1, 3)), data=st.data(), eta=etas)
def test_integers(seen, problem, data, eta):
    bounds = data.draw(lists_of(st.integers(0, 30), problem.n))
    exact = KnapsackProgram(problem.weights, problem.capacity * 5)
    paper = list(a_integer.rounding_sequence(exact, bounds, eta))
    assert list(interval_sweep.rounding_sequence(exact, bounds, eta)) == paper
    seen["merged"] += paper[-1].merged


def test_heights_beyond_a_float():
    """Neighbouring heights agree in far more than 53 bits."""
    paper = final(s3_knapsack.rounding_sequence(KnapsackProgram([1] * 70, 69), mpq(0)))
    assert_same_program(paper, uniform_source(70), mpq(0))
    for base in (3, 5, 7):
        rare = product_source([mpq(1, base**50)] * 6)
        unrounded = RoundedKnapsack(KnapsackProgram([1] * 6, 4))
        assert_same_program(
            final(s4_monotone.rounding_sequence(unrounded, rare, mpq(0))), rare, mpq(0)
        )
