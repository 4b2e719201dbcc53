"""The three kinds of knapsack in one shape, for the code that builds and alters them."""

from dataclasses import dataclass, replace
from typing import Self

from sharpknap.judge.audit.draws import Kind
from sharpknap.model.problems import Knapsack, MultiKnapsack


@dataclass(frozen=True)
class Linear:
    """rows . x <= capacities over 0 <= x_i <= bounds[i]. Only the integer kind has other bounds
    than 1, and only the multi kind has several rows."""

    kind: Kind
    rows: list[list[int]]
    capacities: list[int]
    bounds: list[int]

    @classmethod
    def of(cls, problem: Knapsack | MultiKnapsack) -> Self:
        """A generated problem, whose numbers are all whole."""
        bits = [1] * problem.n
        if isinstance(problem, MultiKnapsack):
            rows = [list(map(int, row)) for row in problem.weights]
            return cls("multi", rows, list(map(int, problem.capacities)), bits)
        rows, capacities = [list(map(int, problem.weights))], [int(problem.capacity)]
        if problem.bounds is None:
            return cls("knapsack", rows, capacities, bits)
        return cls("integer", rows, capacities, list(problem.bounds))

    def problem(self) -> Knapsack | MultiKnapsack:
        """Back again."""
        if self.kind == "multi":
            return MultiKnapsack(self.rows, self.capacities)
        bounds = self.bounds if self.kind == "integer" else None
        return Knapsack(self.rows[0], self.capacities[0], bounds=bounds)

    def fixed(self, items: range, value: int) -> Self:
        """What is left once each of these items has this value. A capacity may turn negative."""
        start, stop = items.start, items.stop
        return replace(
            self,
            rows=[row[:start] + row[stop:] for row in self.rows],
            capacities=[
                b - value * sum(row[start:stop])
                for row, b in zip(self.rows, self.capacities, strict=True)
            ],
            bounds=self.bounds[:start] + self.bounds[stop:],
        )


def total(weights: list[int], bounds: list[int]) -> int:
    """The weight of taking everything."""
    return sum(a * u for a, u in zip(weights, bounds, strict=True))
