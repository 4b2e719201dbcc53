"""The exact samplers that apply to a problem, in the order in which `auto` tries them."""

from collections.abc import Callable
from functools import partial
from random import Random
from typing import TypeAlias, TypeVar

from sharpknap.methods import exact as by_exact
from sharpknap.methods import paper as by_paper
from sharpknap.methods.exact import walks
from sharpknap.methods.exact.items import denominator_of, items_of, values_of
from sharpknap.methods.exact.sampling import walk_sampler
from sharpknap.methods.grid.rejection import TiltedProposal, attempt_table
from sharpknap.methods.grid.stating import system_of
from sharpknap.methods.grid.tuning.tilts import tilting
from sharpknap.methods.paper import knapsack
from sharpknap.methods.plans import Plan
from sharpknap.methods.request import Request
from sharpknap.methods.simplify import reduced
from sharpknap.model.chance import Sampler
from sharpknap.model.errors import LimitError
from sharpknap.model.gmp import mpq
from sharpknap.model.meter import STEPS_PER_SECOND, Cost, Meter
from sharpknap.model.normal import normal_knapsack, normal_multi
from sharpknap.model.problems import Knapsack, MultiKnapsack, Problem, Solution, Table
from sharpknap.model.sources import ProductSource
from sharpknap.model.table_shape import TableShape

T = TypeVar("T")
Preparation: TypeAlias = Callable[[Meter], Sampler | None]
"""Gives a sampler, or `None` if there is no solution, or raises `LimitError`."""

_PILOT_SUCCESSES = 3
_COARSE_EPS = mpq(3)
"""A far narrower program than Theorem 3.5 asks for, of which one draw in four still succeeds."""


def plans(problem: Problem) -> list[Plan[Sampler | None]]:
    """Each way gets a small share of the work first, since any of them may be by far the best."""
    ways: list[Preparation]
    if isinstance(problem, Table):
        ways = [partial(_by_columns, problem, True), partial(_by_columns, problem, False)]
    else:
        ways = [partial(_by_tabulating, problem), partial(_by_tilting, problem)]
    if isinstance(problem, Knapsack):
        ways.append(partial(knapsack.sampler, problem, sweep=True, eps=_COARSE_EPS))
    else:
        ways.append(partial(by_paper.sampler, problem, sweep=not isinstance(problem, Table)))
    shares = (STEPS_PER_SECOND // 5, 2 * STEPS_PER_SECOND, 30 * STEPS_PER_SECOND)
    runs: list[Preparation] = [partial(_within, steps, way) for steps in shares for way in ways]
    runs.insert(len(ways), partial(_within, 2 * STEPS_PER_SECOND, partial(_if_empty, problem)))
    return [Plan("sampling", Cost(0), run, metered=True) for run in [*runs, *ways]]


def _within(steps: int, way: Preparation, meter: Meter) -> Sampler | None:
    return way(meter.share(steps))


def _if_empty(problem: Problem, meter: Meter) -> None:
    """Rejection cannot tell that there is no solution, but a count can."""
    if by_exact.count(problem, Request(mpq(0), meter=meter)).upper:
        raise LimitError("counting does not sample")


def _by_tabulating(problem: Knapsack | MultiKnapsack, meter: Meter) -> Sampler | None:
    if isinstance(problem, MultiKnapsack):
        multi = normal_multi(problem)
        return _restored(
            walk_sampler(walks.multi_walk(multi, problem.source), meter), multi.restore
        )
    normal, source = reduced(normal_knapsack(problem)), problem.source
    if normal.capacity < 0:
        return None
    if problem.cardinality is not None:
        walk = walks.cardinality_walk(normal, problem.cardinality)
    elif source is None or isinstance(source, ProductSource):
        items = items_of(normal, source)
        values = sum(min(u, normal.capacity // a) if a else u for a, u, _, _ in items)
        meter.spend(Cost(values, 200 * values), "exact sampling")
        factors = [values_of(item, normal.capacity) for item in items]
        walk = walks.factor_walk(factors, normal, denominator_of(source))
    else:
        walk = walks.source_walk(normal, source)
    return _restored(walk_sampler(walk, meter), normal.restore)


def _by_tilting(problem: Knapsack | MultiKnapsack, meter: Meter) -> Sampler | None:
    digits = (
        problem.n
        if isinstance(problem, MultiKnapsack) or not problem.bounds
        else sum(u.bit_length() for u in problem.bounds)
    )
    rows = len(problem.weights) if isinstance(problem, MultiKnapsack) else 1
    meter.spend(Cost(digits * (70 + 30 * rows), 700 * digits), "sampling by rejection")
    if (stated := system_of(problem)) is None:
        raise LimitError("sampling by rejection needs independent items")
    system, normal = stated
    tilts = [mpq(int(row.tilt * 2**30), row.scale << 30) for row in tilting(system).rows]
    draw = _by_rejection(
        TiltedProposal(system, tilts).attempt, 10 + digits * (2 + rows) // 3, meter
    )
    return _restored(draw, normal.restore)


def _by_columns(table: Table, few_rows: bool, meter: Meter) -> Sampler | None:
    shape = TableShape.of(table, few_rows=few_rows)
    rows, columns = shape.rows, shape.columns
    if sum(rows) != sum(columns):
        return None
    searches = len(rows) * sum(c.bit_length() for c in columns[:-1])
    each = 10 + searches * (3 + min(1 << min(len(rows), 60), max(columns, default=0)) // 4)
    return _restored(
        _by_rejection(partial(attempt_table, rows, columns), each, meter), shape.restore
    )


def _by_rejection(
    attempt: Callable[[Random], T | None], steps: int, meter: Meter
) -> Callable[[Random], T]:
    """Repeat an attempt until it succeeds, once a pilot has shown that it does so often enough.

    The pilot has randomness of its own, so it does not bias the samples.
    """
    pilot, successes = Random("pilot"), 0
    while successes < _PILOT_SUCCESSES:
        meter.report("trying rejection", successes, _PILOT_SUCCESSES)
        meter.spend(Cost(steps), "sampling by rejection")
        successes += attempt(pilot) is not None

    def draw(random: Random) -> T:
        while (found := attempt(random)) is None:
            pass
        return found

    return draw


def _restored(
    draw: Callable[[Random], T] | None, restore: Callable[[T], Solution]
) -> Sampler | None:
    return None if draw is None else lambda random: restore(draw(random))
