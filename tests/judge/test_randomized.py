from fractions import Fraction
from itertools import product
from random import Random

import pytest

from sharpknap import audit, mpq
from sharpknap.judge.audit.binomial import tail
from tests.judge.planted import drops_zero_weights, misses_with_chance, right

PROMISE = {"eps": "4/5", "two_sided": True, "delta": "1/5", "max_items": 8}


@pytest.mark.parametrize("misses", range(8))
def test_the_tail_is_the_sum_over_all_sequences_of_runs(misses):
    delta = Fraction(2, 7)
    runs = [sum(outcomes) for outcomes in product((0, 1), repeat=6)]
    expected = sum(delta**k * (1 - delta) ** (6 - k) for k in runs if k >= misses)
    assert tail(6, misses, mpq(delta)) == expected


@pytest.mark.parametrize("seed", range(3))
def test_a_counter_that_misses_as_often_as_it_may_passes(seed):
    report = audit(misses_with_chance(2), seed=seed, **PROMISE)
    assert (report.verdict, report.problem) == ("holds", None)
    assert sum(outcomes.get("wrong", 0) for outcomes in report.families.values()) > 15


def test_without_delta_one_miss_refutes():
    assert audit(misses_with_chance(2), **PROMISE | {"delta": 0}).verdict == "refuted"


def test_too_many_misses_in_all_refute():
    report = audit(misses_with_chance(5), **PROMISE)
    assert report.verdict == "refuted"
    assert "of 160 runs missed in all" in report.reason


def test_a_fault_of_one_family_is_followed_up_with_fresh_seeds():
    seeds = []

    def counter(problem, seed):
        seeds.append(seed)
        return drops_zero_weights(problem)

    report = audit(counter, shrink_runs=0, **PROMISE)
    assert "30 of 30 runs missed on one problem of zero-weights" in report.reason
    assert len(set(seeds)) == len(seeds)


def test_a_fault_is_followed_up_without_seeds_and_shrunk():
    report = audit(drops_zero_weights, **PROMISE)
    assert "on further problems of zero-weights" in report.reason
    assert report.problem.weights == (0,)


def test_a_counter_with_a_fixed_seed_is_not_refuted_by_repeating_its_miss():
    def counter(problem):
        return right(problem) * (3 if Random(repr(problem)).randrange(5) == 0 else 1)

    assert audit(counter, **PROMISE)


def test_delta_excuses_no_crash():
    def counter(problem):
        return right(problem) if problem.n else 1 // 0

    report = audit(counter, **PROMISE)
    assert (report.verdict, report.finding.outcome, report.problem.n) == ("undecided", "crash", 0)
