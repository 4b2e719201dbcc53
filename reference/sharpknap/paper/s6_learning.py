"""Section 6: learning an almost-ROBP from membership queries."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from sharpknap.model.gmp import mpq
from sharpknap.paper.s2_programs import ExplicitProgram, evaluate
from sharpknap.paper.s2_sources import SmallSpaceSource
from sharpknap.paper.s6_distances import (
    Membership,
    Suffixes,
    all_suffixes,
    sampled_suffixes,
)


class Vertex(NamedTuple):
    """A prefix, and the state in which it leaves the source (erratum G9)."""

    prefix: int
    u: int


@dataclass(frozen=True)
class Learned:
    """The program M, with the prefix behind each of its states and what it cost to find.

    From a state of layer i, M errs by at most 4 (n - i) eps on that prefix (Claim 6.4).
    """

    program: ExplicitProgram
    vertices: Sequence[Sequence[Vertex]]
    queries: int
    comparisons: int

    def __call__(self, x: Sequence[int]) -> bool:
        """M(x)."""
        return evaluate(self.program, x)


@dataclass(frozen=True)
class Fail:
    """FAIL: this layer needed more than W vertices.

    Unless an event of probability delta occurred, f is no (eps, W, n)-almost ROBP (Claim 6.3).
    """

    layer: int
    queries: int


def halfspace_parameters(error: mpq, n: int, k: int) -> tuple[mpq, int]:
    """Theorem 1.5: the eps and W that learn any function of k halfspaces to this error (G9).

    >>> halfspace_parameters(mpq(1, 10), 20, 2)
    (mpq(1,800), 10240000)
    """
    eps = layer_accuracy(error, n)
    return eps, int(mpq(math.ceil(2 * k / eps)) ** k)


def layer_accuracy(error: mpq, n: int) -> mpq:
    """The eps for which 4 n eps is the given error."""
    return error / (4 * max(n, 1))


def sample_size(eps: mpq, delta: mpq, n: int, width: int) -> int:
    """L: enough suffixes to tell distance 2 eps from 4 eps in all 2 n W^2 pairs (erratum F11).

    >>> sample_size(mpq(1, 10), mpq(1, 2), 2, 2)
    400
    """
    log_events = (math.ceil(2 * n * width**2 / delta) - 1).bit_length()
    return int(-(-8 * log_events // eps))


def learn(
    f: Membership, source: SmallSpaceSource, eps: mpq, delta: mpq, width: int, random: Random
) -> Learned | Fail:
    """Theorem 6.2: the main algorithm. With probability 1 - delta, d(M, f) <= 4 n eps.

    A layer's pairs share one draw of suffixes, which is independent of the prefixes compared.
    Where there are no more suffixes than samples, all are used and the distances are exact.
    """
    samples = sample_size(eps, delta, source.n, source.width * width)
    sizes = source.support_sizes()
    vertices, layers, comparisons = [[Vertex(0, 0)]], [], 0
    for i, edges in enumerate(source.layers, 1):
        layer = _Layer(f, i, 3 * eps)
        for u in source.states(i):
            layer.suffixes[u] = (
                all_suffixes(source, i, u)
                if sizes[i][u] <= samples
                else sampled_suffixes(source, i, u, samples, random)
            )
        targets = []
        for x, u in vertices[-1]:
            target = [0, 0]  # an edge that the source never takes may lead anywhere
            for bit, _, following in edges[u]:
                target[bit] = layer.place(Vertex(2 * x + bit, following))
                if len(layer.kept[following]) > width:
                    return Fail(i, len(f))
            targets.append((target[0], target[1]))
        layers.append(tuple(targets))
        vertices.append(layer.vertices)
        comparisons += layer.comparisons
    accept = tuple(f[x] == "1" for x, _ in vertices[-1])
    return Learned(ExplicitProgram(tuple(layers), accept), vertices, len(f), comparisons)


class _Layer:
    """L(M, i) while it grows."""

    def __init__(self, f: Membership, index: int, radius: mpq) -> None:
        self.f, self.index, self.radius = f, index, radius
        self.suffixes: dict[int, Suffixes] = {}
        self.vertices: list[Vertex] = []
        self.kept: dict[int, list[int]] = defaultdict(list)
        self._restrictions: dict[int, list[int]] = defaultdict(list)
        self.comparisons = 0

    def place(self, vertex: Vertex) -> int:
        """The first vertex with the same u that is close to this one, which is added if none is."""
        suffixes = self.suffixes[vertex.u]
        states, restrictions = self.kept[vertex.u], self._restrictions[vertex.u]
        f_x = self.f.restricted(vertex.prefix, self.index, suffixes.strings)
        close = suffixes.first_within(self.radius, f_x, restrictions)
        self.comparisons += len(states) if close is None else close + 1
        if close is not None:
            return states[close]
        states.append(len(self.vertices))
        restrictions.append(f_x)
        self.vertices.append(vertex)
        return states[-1]
