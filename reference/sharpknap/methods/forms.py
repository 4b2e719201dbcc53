"""A problem on its way to an answer. Each form of it is built once, for whoever asks first."""

from dataclasses import dataclass
from functools import cached_property

from sharpknap.model.normal import NormalKnapsack, NormalMulti, normal_knapsack, normal_multi
from sharpknap.model.problems import Knapsack, MultiKnapsack, Problem, Table
from sharpknap.model.sources import ProductSource
from sharpknap.model.sums import Sum
from sharpknap.model.system import System, knapsack_system, multi_system, sum_system


@dataclass(frozen=True)
class Forms:
    """The `problem` as stated, and restated."""

    problem: Problem

    @cached_property
    def size(self) -> int:
        """How many numbers a pass over the problem reads."""
        match self.problem:
            case Table(rows, columns):
                return len(rows) + len(columns)
            case Sum(items):
                return sum(len(item.values) for item in items)
            case MultiKnapsack(weights):
                return len(weights) * self.problem.n
        return self.problem.n

    @cached_property
    def knapsack(self) -> NormalKnapsack:
        """Of a `Knapsack`, the form that the paper and dependent bits need."""
        if not isinstance(self.problem, Knapsack):
            raise TypeError("not a knapsack")
        return normal_knapsack(self.problem)

    @cached_property
    def multi(self) -> NormalMulti:
        """The same of a `MultiKnapsack`."""
        if not isinstance(self.problem, MultiKnapsack):
            raise TypeError("not several constraints")
        return normal_multi(self.problem)

    @cached_property
    def system(self) -> System | None:
        """The form of independent items; `None` for a table or dependent bits."""
        match self.problem:
            case Sum():
                return sum_system(self.problem)
            case MultiKnapsack(source=source):
                return multi_system(self.multi, source)
            case Knapsack(source=None | ProductSource() as source, cardinality=cardinality):
                return knapsack_system(self.knapsack, source, cardinality)
        return None
