"""A rounded program as labelled nodes and edges, whatever format it is then drawn in."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from sharpknap.methods.paper import Rounding
from sharpknap.model.gmp import mpq
from sharpknap.model.notation import scientific, text
from sharpknap.paper.a_integer import EdgeInterval, IntervalProgram
from sharpknap.paper.rounding import interval_ends

Kind: TypeAlias = Literal["kept", "merged", "rejecting"]

FILLS: dict[Kind, str] = {"kept": "#e3eefa", "merged": "#ffdf9e", "rejecting": "#f4c7c3"}


@dataclass(frozen=True)
class Node:
    """An interval of partial sums, which its first stands for."""

    sums: str
    probability: str
    kind: Kind
    reachable: bool


@dataclass(frozen=True)
class Arc:
    """An edge between positions in two layers. If `rounded`, it gains probability by it."""

    layer: int
    start: int
    end: int
    label: str
    rounded: bool


@dataclass(frozen=True)
class Graph:
    """`items[i]` describes what is read between layers i and i + 1."""

    layers: Sequence[Sequence[Node]]
    arcs: Sequence[Arc]
    items: Sequence[str]
    bits: bool


def graph_of(rounding: Rounding) -> Graph:
    """The states of every layer, and the edges out of those that an input can reach."""
    program, normal = rounding.program, rounding.normal
    layers, arcs, reachable = [], [], {0}
    for i in range(program.n + 1):
        layers.append(list(_nodes(rounding, i, reachable)))
        if i < program.n:
            arcs += (leaving := list(_arcs(rounding, i, sorted(reachable))))
            reachable = {arc.end for arc in leaving}
    variables = (
        f"({_short(u)} \N{MINUS SIGN} x{i})" if flipped else f"x{i}"
        for i, (u, flipped) in enumerate(zip(normal.bounds, normal.flipped, strict=True), 1)
    )
    items = [f"+ {_short(a)}·{x}" for a, x in zip(normal.weights, variables, strict=True)]
    return Graph(layers, arcs, items, not isinstance(program, IntervalProgram))


def _nodes(rounding: Rounding, layer: int, reachable: set[int]) -> Iterator[Node]:
    program, capacity = rounding.program, rounding.program.exact.capacity
    states = program.states(layer)
    if layer == 0:
        chance = rounding.acceptance(0)(0, 0) if program.n else mpq(capacity >= 0)
        yield Node("0", f"P = {_short(chance)}", "kept" if capacity >= 0 else "rejecting", True)
        return
    probabilities = program.layers[layer].probabilities
    acceptance = rounding.acceptance(layer) if layer < program.n else None
    for j, end in enumerate(interval_ends(program.exact, layer, states)):
        if states[j] > capacity:
            yield Node(f"> {_short(capacity)}", "rejects", "rejecting", j in reachable)
            continue
        sums = _short(end) if end == states[j] else f"{_short(states[j])} to {_short(end)}"
        chances = {by_state[j] for by_state in probabilities.values()}
        shown = f"P {'=' if len(chances) == 1 else '≤'} {_short(max(chances))}"
        merged = acceptance is not None and any(
            acceptance(u, end) != by_state[j] for u, by_state in probabilities.items()
        )
        yield Node(
            sums, shown if acceptance else "accepts", "merged" if merged else "kept", j in reachable
        )


def _arcs(rounding: Rounding, layer: int, starts: Sequence[int]) -> Iterator[Arc]:
    program = rounding.program
    after = program.layers[layer + 1].probabilities
    acceptance = rounding.acceptance(layer + 1) if layer + 1 < program.n else None
    for start in starts:
        v = program.states(layer)[start]
        if isinstance(program, IntervalProgram):
            edges = program.edges(layer, v)
        else:
            edges = [EdgeInterval(bit, bit, program.step(layer, v, bit)) for bit in (0, 1)]
        for low, high, target in edges:
            end, true_sum = program.position(layer + 1, target), program.exact.step(layer, v, high)
            rounded = acceptance is not None and any(
                acceptance(u, true_sum) != by_state[end] for u, by_state in after.items()
            )
            label = _short(low) if low == high else f"{_short(low)} to {_short(high)}"
            yield Arc(layer, start, end, label, rounded)


def _short(value: int | mpq) -> str:
    full = text(value)
    return full if len(full) <= 9 else scientific(value, 3)
