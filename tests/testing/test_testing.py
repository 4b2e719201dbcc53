"""The strategies and assertions of `sharpknap.testing`."""

import pytest
from hypothesis import Phase, find, given, settings

from sharpknap import InputError, Knapsack, MultiKnapsack, Sum, Table, testing
from sharpknap.model.sources import LayeredSource, MarkovSource, ProductSource, SymmetricSource
from sharpknap.model.sums import CONDITIONS
from sharpknap.testing.per_family import family_audits
from tests.judge import planted
from tests.support.brute_force import truth

SEARCH = settings(max_examples=2000, phases=[Phase.generate])


def drawn_from(strategy):
    drawn = []
    settings(SEARCH, max_examples=150)(given(strategy)(lambda problem: drawn.append(problem)))()
    return drawn


def test_problems_have_only_the_released_kinds_by_default():
    drawn = drawn_from(testing.problems())
    assert set(map(type, drawn)) <= {Knapsack, MultiKnapsack, Table}
    assert {p.relation for p in drawn if isinstance(p, Knapsack)} <= {"<=", ">=", "="}


@pytest.mark.parametrize(
    ("everything", "wanted"),
    [
        *((False, kind) for kind in (MultiKnapsack, Table, "<=", ">=", "=", "negative")),
        *((False, key) for key in ("bounds", "cardinality", "source")),
        *((True, added) for added in (Sum, "<", ">")),
    ],
)
def test_problems_have_every_feature(everything, wanted):
    def has_it(problem):
        if not isinstance(problem, Knapsack):
            return type(problem) is wanted
        negative = "negative" * (min(problem.weights, default=0) < 0)
        return wanted in (problem.relation, negative, *(k for k, v in vars(problem).items() if v))

    assert has_it(find(testing.problems(everything=everything), has_it, settings=SEARCH))


@pytest.mark.parametrize("wanted", [*CONDITIONS, "count", "probability", "weight"])
def test_sums_have_every_end_and_quantity(wanted):
    def has_it(problem):
        return wanted in (*problem.condition, problem.quantity)

    assert has_it(find(testing.sums(max_items=3), has_it, settings=SEARCH))


@given(testing.sums(max_items=3, max_values=2, max_bits=5, quantity="probability"))
def test_sums_keep_their_bounds(problem):
    values = [value for item in problem.items for value in item.values]
    assert problem.n <= 3
    assert all(len(item.values) <= 2 and item.total == 1 for item in problem.items)
    assert all(abs(number) < 32 for number in (*values, *problem.condition.values()))


@pytest.mark.parametrize("kind", [ProductSource, SymmetricSource, MarkovSource, LayeredSource])
def test_sources_are_distributions_of_every_type(kind):
    source = find(testing.sources(3), lambda s: isinstance(s, kind), settings=SEARCH)
    assert truth(Knapsack([0, 0, 0], 0, source=source)) == 1


@given(testing.knapsacks(max_items=4, max_bits=31))
def test_a_strategy_keeps_its_bounds(problem):
    assert problem.n <= 4
    assert all(0 <= number < 2**31 for number in (*problem.weights, problem.capacity))


@given(testing.halfspaces(max_items=3, max_halfspaces=2))
def test_halfspaces_keep_their_bounds(function):
    assert function.n <= 3
    assert len(function.table) in (2, 4)


@pytest.mark.parametrize("counter", [planted.strict_inequality, planted.unsigned_64_bit_sums])
def test_the_strategy_and_the_assertion_find_a_fault(counter):
    @SEARCH
    @given(testing.knapsacks())
    def users_test(problem):
        testing.assert_count(problem, counter(problem))

    with pytest.raises(AssertionError, match="refuted"):
        users_test()


def test_undecided_is_not_a_pass():
    with pytest.raises(AssertionError, match="undecided"):
        testing.assert_count(Knapsack([3, 5, 7], 10), 6, max_work="1e-9")
    with pytest.raises(AssertionError, match="crashed"):
        testing.assert_counter(lambda problem: 1 // 0, cases=1)


def test_the_plugin_skips_only_families_past_the_bounds_and_never_all():
    skipped = [a.family for a in family_audits({"max_items": 20}) if not a.has_cases]
    assert skipped == ["big-counts", "huge-counts"]
    with pytest.raises(InputError, match="no problem"):
        family_audits({"max_items": 20, "families": ["big-counts"]})
