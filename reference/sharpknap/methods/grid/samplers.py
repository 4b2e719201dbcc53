"""Sampling by rejection, within limits."""

from collections.abc import Callable
from functools import partial
from random import Random
from typing import TypeVar

from sharpknap.methods.forms import Forms
from sharpknap.methods.grid.rejection import TiltedProposal, attempt_table
from sharpknap.methods.grid.stating import system_of
from sharpknap.methods.grid.tuning.tilts import tilting
from sharpknap.methods.plans import Plan
from sharpknap.methods.request import Request
from sharpknap.model.chance import Sampler, restored
from sharpknap.model.gmp import mpq
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.problems import Knapsack, MultiKnapsack, Table
from sharpknap.model.table_shape import TableShape

T = TypeVar("T")

_PILOT_SUCCESSES = 3


def samplers(forms: Forms, request: Request) -> list[Plan[Sampler | None]]:
    """The samplers that apply."""
    if isinstance(problem := forms.problem, Table):
        ways = [partial(_by_columns, problem, True), partial(_by_columns, problem, False)]
    else:
        ways = [partial(_by_tilting, problem)]
    return [Plan("sampling", Cost(0), way, metered=True) for way in ways]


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
    return restored(draw, normal.restore)


def _by_columns(table: Table, few_rows: bool, meter: Meter) -> Sampler | None:
    shape = TableShape.of(table, few_rows=few_rows)
    rows, columns = shape.rows, shape.columns
    if sum(rows) != sum(columns):
        return None
    searches = len(rows) * sum(c.bit_length() for c in columns[:-1])
    each = 10 + searches * (3 + min(1 << min(len(rows), 60), max(columns, default=0)) // 4)
    return restored(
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
