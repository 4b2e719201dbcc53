"""What the checks must not take from a construction: its order, its edges and its intervals."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Generic, Protocol, cast

from sharpknap.paper.rounding import MonotoneProgram
from sharpknap.paper.s2_programs import Program, State
from sharpknap.paper.s3_knapsack import KnapsackProgram


class ListedProgram(Program[State], Protocol[State]):
    """A program that lists each layer, from the state that accepts most. M^0 is one."""

    def states(self, layer: int, /) -> Sequence[State]:
        """The states of a layer, which are states of the exact program too."""


@dataclass(frozen=True)
class Sums:
    """The exact program of a knapsack, from its numbers alone. It is monotone, as addition is."""

    weights: Sequence[int]
    capacity: int
    start = 0

    @property
    def n(self) -> int:
        return len(self.weights)

    def step(self, layer: int, v: int, label: int) -> int:
        total = v + self.weights[layer] * label
        return total if total <= self.capacity else self.capacity + 1

    def accepts(self, v: int) -> bool:
        return v <= self.capacity

    def extremes(self, layer: int) -> tuple[int, int]:
        return self.capacity + 1, 0

    def precedes(self, layer: int, u: int, v: int) -> bool:
        return v < u

    def midpoint(self, layer: int, u: int, v: int) -> int | None:
        """The checks only seek the state next to u, so this goes straight there."""
        return u - 1 if v < u - 1 else None


def by_definition(exact: MonotoneProgram[State]) -> MonotoneProgram[State]:
    """A knapsack as `Sums`. Of any other program there is only its own description to go by."""
    given: object = exact
    if type(given) is KnapsackProgram and min(given.weights, default=0) >= 0:
        return cast("MonotoneProgram[State]", Sums(given.weights, given.capacity))
    return exact


@dataclass(frozen=True)
class Intervals(Generic[State]):
    """The states that a program lists, each standing for the exact states down to the next one.

    Its edges are the exact program's, rounded up to those states.
    """

    exact: MonotoneProgram[State]
    listed: ListedProgram[State]

    @property
    def n(self) -> int:
        return self.exact.n

    @property
    def start(self) -> State:
        return self.exact.start

    def step(self, layer: int, state: State, label: int) -> State:
        target, states = self.exact.step(layer, state, label), self.listed.states(layer + 1)
        beyond = bisect_left(states, True, key=lambda w: self.exact.precedes(layer + 1, w, target))
        return states[beyond - 1]

    def accepts(self, state: State) -> bool:
        return self.exact.accepts(state)

    def ends(self, layer: int) -> Iterator[State]:
        """The state of each interval that accepts least."""
        for end, following in pairwise(self.listed.states(layer)):
            while (between := self.exact.midpoint(layer, following, end)) is not None:
                end = between
            yield end
        yield self.exact.extremes(layer)[0]
