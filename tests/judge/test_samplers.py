"""Faulty samplers are caught, on small problems and on large ones, and right ones pass."""

import shlex
from functools import cache
from itertools import cycle
from random import Random

import pytest

from sharpknap import Knapsack, sample
from sharpknap.judge.audit.auditing import audit_sampler
from sharpknap.testing import assert_sampler
from tests.judge.processes import needs_posix
from tests.support.brute_force import solutions
from tests.support.command_line import COMMAND, run

FEW = {"max_items": 70, "draws": 400, "cases": 6}


def walking(problem, draws, seed, odds=1.0, slack=0):
    """Exact, but for the doubles, unless the odds of taking an item are bent."""
    weights, random = problem.weights, Random(seed)

    @cache
    def ways(i, room):
        if room < 0 or i == len(weights):
            return int(room >= 0)
        return ways(i + 1, room) + ways(i + 1, room - weights[i])

    @cache
    def chance(i, room):
        share = ways(i + 1, room - weights[i]) / ways(i, room)
        return odds * share / (odds * share + 1 - share)

    for _ in range(draws):
        room, draw = max(problem.capacity - slack, 0), []
        for i, a in enumerate(weights):
            draw.append(random.random() < chance(i, room))
            room -= a * draw[-1]
        yield draw


def greedy(problem, draws, seed):
    random = Random(seed)
    for _ in range(draws):
        room, draw = problem.capacity, []
        for a in problem.weights:
            draw.append(a <= room and random.random() < 1 / 2)
            room -= a * draw[-1]
        yield draw


def bent_odds(problem, draws, seed):
    return walking(problem, draws, seed, odds=4 / 3)


def never_full(problem, draws, seed):
    return walking(problem, draws, seed, slack=1)


def rarely_infeasible(problem, draws, seed):
    random = Random(-seed - 1)
    return ([1] * problem.n if random.random() < 1e-4 else x for x in walking(problem, draws, seed))


def lingering(problem, draws, seed):
    return (x for x in walking(problem, draws, seed) for _ in range(2))


def taking_turns(problem, draws, seed):
    return cycle(solutions(problem))


@pytest.mark.parametrize(
    "sampler", [greedy, bent_odds, never_full, rarely_infeasible, lingering, taking_turns]
)
def test_a_faulty_sampler_is_caught(sampler):
    report = audit_sampler(sampler, shrink_runs=0)
    assert (report.verdict, report.finding.outcome) == ("refuted", "wrong")
    assert ("is not at most" in report.finding.reason) == (sampler is rarely_infeasible)


@pytest.mark.parametrize("faulty", [greedy, bent_odds, never_full])
def test_a_fault_on_large_problems_only_is_caught(faulty):
    def sampler(problem, draws, seed):
        return (faulty if problem.n > 100 else walking)(problem, draws, seed)

    report = audit_sampler(
        sampler, families=["far-tails"], max_items=300, draws=1000, shrink_runs=0
    )
    assert (report.verdict, report.problem.n > 100) == ("refuted", True)


def test_a_failure_is_shrunk_and_can_be_repeated():
    finding = audit_sampler(never_full, families=["ties"], draws=500).finding
    assert finding.problem == Knapsack([1], 1)
    assert not any(map(any, eval(finding.reproduce)))


def test_a_bias_within_eps_passes():
    def slightly_bent(problem, draws, seed):
        return walking(problem, draws, seed, odds=1.2)

    options = {"families": ["plain"], "max_items": 2, "cases": 3, "shrink_runs": 0}
    assert audit_sampler(slightly_bent, eps=1, **options)
    assert not audit_sampler(slightly_bent, **options)


def test_an_independent_sampler_passes():
    assert_sampler(walking, families=["plain", "ties", "near-2^64", "far-tails"], **FEW)


@pytest.mark.parametrize(
    "options",
    [{"kind": kind} for kind in ("knapsack", "integer", "multi", "table", "sum")]
    + [{"kind": kind, "source": True} for kind in ("knapsack", "multi", "sum")],
    ids=str,
)
def test_our_own_sampler_passes_and_not_without_one_solution(options):
    def without_the_first(problem, draws, seed):
        [first] = sample(problem)
        others = [x for x in sample(problem, 3 * draws, seed=seed) if x != first]
        return cycle(others or [first])

    options |= {"max_items": 5, "draws": 300, "cases": 7, "ladder": False, "shrink_runs": 0}
    assert_sampler(sample, **options)
    assert audit_sampler(without_the_first, **options).verdict == "refuted"


@pytest.mark.parametrize(
    ("kind", "spoil", "outcome", "cause"),
    [
        ("knapsack", lambda draws: draws[1:], "unreadable", "expected 50 draws, found 49"),
        ("knapsack", lambda draws: None, "unreadable", "expected a list"),
        ("knapsack", lambda draws: "[0, 1", "unreadable", "a JSON array on each line"),
        ("knapsack", lambda draws: [[*x, 0] for x in draws], "wrong", "values, not"),
        ("knapsack", lambda draws: [[-1, *x[1:]] for x in draws], "wrong", "not possible"),
        ("knapsack", lambda draws: [["1/2", *x[1:]] for x in draws], "wrong", "not possible"),
        (
            "table",
            lambda draws: [[[c + 1 for c in r] for r in x] for x in draws],
            "wrong",
            "margins",
        ),
        ("sum", lambda draws: [[1000, *x[1:]] for x in draws], "wrong", "not possible"),
    ],
)
def test_what_is_no_solution_is_named(kind, spoil, outcome, cause):
    def sampler(problem, draws, seed):
        return spoil(sample(problem, draws, seed=seed))

    options = {"families": ["plain"], "cases": 2, "draws": 50, "shrink_runs": 0}
    finding = audit_sampler(sampler, kind=kind, **options).finding
    assert (finding.outcome, cause in finding.reason) == (outcome, True)


@needs_posix
def test_the_command_audits_our_own_command():
    command = shlex.join([*COMMAND, "sample", "{}", "-n", "{draws}", "--seed", "{seed}"])
    done = run("audit", "--sampler", "--command", command, "--cases", 1, "--no-ladder")
    assert (done.status, done.stdout[:32]) == (0, "holds: every draw is a solution,")
