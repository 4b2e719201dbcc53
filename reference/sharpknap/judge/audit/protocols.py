"""The signatures of the functions that can be audited, for a type checker."""

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from sharpknap.model.answers import Answer
from sharpknap.model.numbers import Number
from sharpknap.model.problems import Knapsack, MultiKnapsack, Problem, Table
from sharpknap.model.sums import Sum

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    P_contra = TypeVar("P_contra", bound=Problem, contravariant=True, default=Any)
else:  # a type variable takes a default only from Python 3.13
    from typing import TypeVar

    P_contra = TypeVar("P_contra", bound=Problem, contravariant=True)

CommandLike: TypeAlias = str | Sequence[str | os.PathLike[str]]


class Counter(Protocol[P_contra]):
    """From a problem, such as `Counter[Knapsack]`, to a number, an answer or a counter's output."""

    def __call__(self, problem: P_contra, /) -> Number | Answer: ...


class SeededCounter(Protocol[P_contra]):
    """A randomized counter."""

    def __call__(self, problem: P_contra, /, *, seed: int) -> Number | Answer: ...


class Sampler(Protocol[P_contra]):
    """From a problem to so many independent solutions, as `sample` gives them."""

    def __call__(self, problem: P_contra, draws: int, /, *, seed: int) -> Iterable[object]: ...


# Spelled out, since a type variable would let a function of any one argument pass.
CounterLike: TypeAlias = (
    (Counter[Knapsack] | Counter[MultiKnapsack] | Counter[Table] | Counter[Sum])
    | (SeededCounter[Knapsack] | SeededCounter[MultiKnapsack])
    | (SeededCounter[Table] | SeededCounter[Sum])
    | CommandLike
)
SamplerLike: TypeAlias = (
    Sampler[Knapsack] | Sampler[MultiKnapsack] | Sampler[Table] | Sampler[Sum] | CommandLike
)
