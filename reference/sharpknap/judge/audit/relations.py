"""Identities between the counts of related problems, which need no ground truth."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import prod
from typing import TypeVar

from sharpknap.judge.audit.draws import Kind
from sharpknap.judge.audit.linear import Linear, total
from sharpknap.judge.claims import Claim, Tolerance
from sharpknap.model.gmp import mpq
from sharpknap.model.problems import Problem, Table

T = TypeVar("T")

_FACTOR = 3


@dataclass(frozen=True)
class Identity:
    """The counts of `added`, less those of `subtracted`, come to `constant`."""

    added: tuple[Problem, ...]
    subtracted: tuple[Problem, ...]
    constant: int
    statement: str

    @property
    def problems(self) -> tuple[Problem, ...]:
        """The problem that it starts from, then the others."""
        return self.added + self.subtracted

    def allows(self, claims: Sequence[Claim], tolerance: Tolerance) -> bool:
        """Whether claims for `problems` could all be within the tolerance."""
        least = most = mpq(0)
        for index, claim in enumerate(claims):
            low, high = tolerance.truths(claim)
            if index >= len(self.added):
                low, high = -high, -low
            least, most = least + low, most + high
        return least <= self.constant <= most


def _reordered(items: Sequence[T]) -> list[T]:
    return [*items[1::2], *reversed(items[::2])]


def _same_count(problem: Problem, other: Problem, change: str) -> Identity:
    return Identity((problem,), (other,), 0, f"{change} must not change the count")


def _permute(problem: Problem) -> Identity:
    if isinstance(problem, Table):
        table = Table(_reordered(problem.rows), _reordered(problem.columns))
        return _same_count(problem, table, "reordering the margins")
    linear = Linear.of(problem)
    rows = [_reordered(row) for row in linear.rows]
    moved = Linear(linear.kind, rows[::-1], linear.capacities[::-1], _reordered(linear.bounds))
    return _same_count(problem, moved.problem(), "reordering the items")


def _transpose(problem: Problem) -> Identity | None:
    if not isinstance(problem, Table):
        return None
    return _same_count(problem, Table(problem.columns, problem.rows), "transposing")


def _scale(problem: Problem) -> Identity | None:
    if isinstance(problem, Table):
        return None
    linear = Linear.of(problem)
    scaled = replace(
        linear,
        rows=[[_FACTOR * a for a in row] for row in linear.rows],
        capacities=[_FACTOR * b for b in linear.capacities],
    )
    return _same_count(problem, scaled.problem(), f"multiplying every number by {_FACTOR}")


def _complement(problem: Problem) -> Identity | None:
    """x is too heavy for b just when u - x fits within total - b - 1."""
    if isinstance(problem, Table) or len((linear := Linear.of(problem)).rows) > 1:
        return None
    capacity = total(linear.rows[0], linear.bounds) - linear.capacities[0] - 1
    if capacity < 0:
        return None
    return Identity(
        (problem, replace(linear, capacities=[capacity]).problem()),
        (),
        prod(u + 1 for u in linear.bounds),
        "the counts for the capacities b and total - b - 1 must add up to all points",
    )


def _split(problem: Problem) -> Identity | None:
    """The first item is either 0, or 1 more than a value within a bound that is 1 less."""
    if isinstance(problem, Table) or problem.n == 0:
        return None
    linear = Linear.of(problem)
    without, taken = linear.fixed(range(1), 0), linear.fixed(range(1), 1)
    if linear.bounds[0] == 0 or min(taken.capacities) < 0:
        return None
    if linear.bounds[0] > 1:
        bounds = [linear.bounds[0] - 1, *linear.bounds[1:]]
        taken = replace(linear, capacities=taken.capacities, bounds=bounds)
    statement = "the count must be the sum of those without and with the first item"
    return Identity((problem,), (without.problem(), taken.problem()), 0, statement)


RELATIONS: dict[str, Callable[[Problem], Identity | None]] = {
    "permute": _permute,
    "scale": _scale,
    "complement": _complement,
    "split": _split,
    "transpose": _transpose,
}
"""Each gives `None` where it does not apply, or would need a negative capacity."""

NAMES: dict[Kind, tuple[str, ...]] = {
    "knapsack": ("permute", "scale", "complement", "split"),
    "integer": ("permute", "scale", "complement", "split"),
    "multi": ("permute", "scale", "split"),
    "table": ("permute", "transpose"),
}
