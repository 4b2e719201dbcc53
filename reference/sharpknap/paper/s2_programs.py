"""Section 2.1: read-once branching programs."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Generic, Protocol, TypeVar

from sharpknap.model.gmp import mpq, mpz

State = TypeVar("State", bound=Hashable)

BITS = (0, 1)


class Program(Protocol[State]):
    """Definition 2.1: a branching program with layers 0 to n, whose states need not be listed."""

    @property
    def n(self) -> int:
        """The number of labels read."""

    @property
    def start(self) -> State:
        """The single state of layer 0."""

    def step(self, layer: int, state: State, label: int, /) -> State:
        """The state of layer + 1 to which the edge with this label leads."""

    def accepts(self, state: State, /) -> bool:
        """The label of a state of layer n."""


@dataclass(frozen=True)
class ExplicitProgram:
    """A program listed in full: `layers[i][v]` holds the states that follow v on 0 and on 1.

    >>> parity = ExplicitProgram((((0, 1),), ((0, 1), (1, 0))), accept=(False, True))
    >>> evaluate(parity, (1, 0)), acceptance_probability(parity, 0, parity.start)
    (True, mpq(1,2))
    """

    layers: tuple[tuple[tuple[int, int], ...], ...]
    accept: tuple[bool, ...]
    start = 0

    @property
    def n(self) -> int:
        return len(self.layers)

    @property
    def width(self) -> int:
        """The most states in a layer."""
        return max(map(len, (*self.layers, self.accept)))

    def step(self, layer: int, state: int, label: int) -> int:
        return self.layers[layer][state][label]

    def accepts(self, state: int) -> bool:
        return self.accept[state]


@dataclass(frozen=True)
class Intersection(Generic[State]):
    """Runs programs side by side, and accepts when all of them do."""

    programs: Sequence[Program[State]]

    @property
    def n(self) -> int:
        return self.programs[0].n

    @property
    def start(self) -> tuple[State, ...]:
        return tuple(program.start for program in self.programs)

    def step(self, layer: int, state: tuple[State, ...], label: int) -> tuple[State, ...]:
        return tuple([self.programs[j].step(layer, v, label) for j, v in enumerate(state)])

    def accepts(self, state: tuple[State, ...]) -> bool:
        return all(self.programs[j].accepts(v) for j, v in enumerate(state))


def follow(program: Program[State], layer: int, state: State, z: Iterable[int]) -> State:
    """M(v, z): the state reached from v along the labels z."""
    for at, label in enumerate(z, layer):
        state = program.step(at, state, label)
    return state


def evaluate(program: Program[State], z: Iterable[int]) -> bool:
    """M(z): whether the program accepts z."""
    return program.accepts(follow(program, 0, program.start, z))


def accepted_suffixes(
    program: Program[State], layer: int, state: State
) -> Iterator[tuple[int, ...]]:
    """A_M(v), by trying every suffix."""
    suffixes = product(BITS, repeat=program.n - layer)
    return (z for z in suffixes if program.accepts(follow(program, layer, state, z)))


def suffix_counts(program: Program[State], layer: int, state: State) -> list[dict[State, mpz]]:
    """|A_M(w)| for every w that can be reached from v: a mapping per layer, from v's own on."""
    reached = [[state]]
    for at in range(layer, program.n):
        targets = (program.step(at, v, bit) for v in reached[-1] for bit in BITS)
        reached.append(list(dict.fromkeys(targets)))
    counts = [{v: mpz(program.accepts(v)) for v in reached.pop()}]
    for at in reversed(range(layer, program.n)):
        after = counts[-1]
        counts.append(
            {
                v: after[program.step(at, v, 0)] + after[program.step(at, v, 1)]
                for v in reached.pop()
            }
        )
    return counts[::-1]


def acceptance_probability(program: Program[State], layer: int, state: State) -> mpq:
    """P_M(v): the chance that a uniform suffix is accepted from v."""
    return mpq(suffix_counts(program, layer, state)[0][state], 1 << (program.n - layer))
