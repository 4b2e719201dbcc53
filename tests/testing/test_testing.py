"""The strategies and assertions of `sharpknap.testing`."""

import pytest
from hypothesis import Phase, find, given, settings

from sharpknap import InputError, Knapsack, MultiKnapsack, Table, testing
from sharpknap.model.sources import LayeredSource, MarkovSource, ProductSource, SymmetricSource
from sharpknap.testing.per_family import family_audits
from tests.judge import planted
from tests.support.brute_force import truth

SEARCH = settings(max_examples=2000, phases=[Phase.generate])


@pytest.mark.parametrize(
    "wanted",
    [
        lambda p: isinstance(p, Table) and truth(p) > 1,
        lambda p: isinstance(p, MultiKnapsack) and len(p.weights) > 1,
        lambda p: getattr(p, "bounds", None),
        lambda p: getattr(p, "cardinality", None),
        lambda p: getattr(p, "source", None),
        lambda p: isinstance(p, Knapsack) and p.relation == "=" and min(p.weights, default=0) < 0,
    ],
)
def test_problems_cover_every_kind(wanted):
    assert wanted(find(testing.problems(), wanted, settings=SEARCH))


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
