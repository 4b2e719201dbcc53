"""Sampling solutions exactly: choosing how, preprocessing once, and drawing."""

from collections.abc import Iterator
from itertools import islice, repeat
from random import Random
from typing import Literal, TypeAlias, get_args

from sharpknap.methods import paper as by_paper
from sharpknap.methods.plans import first_to_finish
from sharpknap.methods.request import meter_for
from sharpknap.model.errors import InputError, LimitError, NoSolutionError
from sharpknap.model.limits import MAX_ITEMS
from sharpknap.model.meter import Progress
from sharpknap.model.numbers import Number, natural, quoted
from sharpknap.model.problems import Problem, Solution, require_problem
from sharpknap.oracle import samplers

SamplingMethod: TypeAlias = Literal["auto", "paper", "sweep"]
SAMPLING_METHODS: tuple[SamplingMethod, ...] = get_args(SamplingMethod)


def sample(
    problem: Problem,
    n: Number = 1,
    *,
    seed: Number = 0,
    method: SamplingMethod = "auto",
    max_work: Number | None = None,
    max_memory: int | str | None = None,
    progress: Progress | None = None,
) -> list[Solution]:
    """`n` independent solutions: exactly uniform, or exactly as the source given the constraint.

    The same seed gives the same solutions. A problem without any raises `NoSolutionError`. The
    limits bound the preprocessing, which is done once.

    >>> from sharpknap import Knapsack
    >>> sorted(set(map(tuple, sample(Knapsack([3, 5], 5), 30, seed=1))))
    [(0, 0), (0, 1), (1, 0)]
    """
    wanted = natural(n, "n")
    if wanted > MAX_ITEMS:
        raise LimitError(f"past the limit of {MAX_ITEMS:,} in a list; use samples", place="n")
    stream = samples(
        problem,
        seed=seed,
        method=method,
        max_work=max_work,
        max_memory=max_memory,
        progress=progress,
    )
    return list(islice(stream, wanted))


def samples(
    problem: Problem,
    *,
    seed: Number = 0,
    method: SamplingMethod = "auto",
    max_work: Number | None = None,
    max_memory: int | str | None = None,
    progress: Progress | None = None,
) -> Iterator[Solution]:
    """Like `sample`, but without end."""
    problem, random = require_problem(problem), Random(natural(seed, "seed"))
    meter = meter_for(max_work, max_memory, progress)
    if method not in SAMPLING_METHODS:
        expected = ", ".join(SAMPLING_METHODS)
        raise InputError(f"expected {expected}, found {quoted(method)}", place="method")
    if method == "auto":
        draw = first_to_finish(samplers.plans(problem), meter, "use fewer items or smaller weights")
    else:
        draw = by_paper.sampler(problem, meter, sweep=method == "sweep")
    if draw is None:
        under = "" if getattr(problem, "source", None) is None else " that the source can emit"
        raise NoSolutionError(f"there is no solution{under}, so there is nothing to sample")
    return map(draw, repeat(random))
