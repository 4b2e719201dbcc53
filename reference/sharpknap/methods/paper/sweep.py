"""The sweep: the paper's program, breakpoint for breakpoint, without binary search.

A rounded layer is a step function of the partial sum. The layer before it mixes shifted copies,
one for each label. That yields all its steps, and one pass over them picks the breakpoints.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from operator import add

from sharpknap.model.checks import whole
from sharpknap.model.gmp import lcm, mpq
from sharpknap.model.lists import zipped
from sharpknap.paper.rounding import RoundedLayer
from sharpknap.paper.s2_sources import Edge, SmallSpaceSource
from sharpknap.paper.s3_knapsack import KnapsackProgram


@dataclass(frozen=True)
class Staircase:
    """A rounded layer in whole numbers: P_u(states[j]) is `heights[u][j] / scales[u]`."""

    states: Sequence[int]
    heights: Mapping[int, Sequence[int]]
    scales: Mapping[int, int]
    merged: bool = False

    def as_layer(self) -> RoundedLayer[int]:
        """The same layer as the paper's construction keeps it."""
        probabilities = {
            u: [mpq(height, scale) for height in self.heights[u]]
            for u, scale in self.scales.items()
        }
        return RoundedLayer(self.states, probabilities, merged=self.merged)


def sweep(exact: KnapsackProgram, source: SmallSpaceSource, eta: mpq) -> Iterator[Staircase]:
    """Layers n, n - 1, ..., 1 of M^0, and last layer 0, which holds the estimate.

    >>> from sharpknap.paper.s2_sources import uniform_source
    >>> layers = list(sweep(KnapsackProgram((3, 5, 7, 9, 11), 17), uniform_source(5), mpq(1, 2)))
    >>> layers[-2].states, layers[-1].heights[0]
    ([0, 6, 9, 13, 18], [24])
    """
    layer = last_layer(exact)
    for i in reversed(range(exact.n)):
        yield layer
        mix = _steps_of_bits if source.labels(i) == [0, 1] else _steps
        steps = mix(layer, exact.weights[i], source.layers[i])
        layer = _rounded(steps, eta) if i else steps
    yield Staircase([0], {0: layer.heights[0][:1]}, layer.scales)


def last_layer(exact: KnapsackProgram) -> Staircase:
    """Layer n: accept up to the capacity, and reject beyond it."""
    states = sorted({0, exact.capacity + 1})
    return Staircase(states, {0: [int(exact.accepts(v)) for v in states]}, {0: 1})


def _steps(after: Staircase, weight: int, edges: Mapping[int, Sequence[Edge]]) -> Staircase:
    """Every sum at which an acceptance probability can change, before rounding.

    Each label shifts every drop of the next layer, and the probabilities add up these drops.
    """
    changes: dict[int, Counter[int]] = {u: Counter() for u in edges}
    scales = {}
    for u, out in edges.items():
        scales[u], factors = _over_one_scale(after, out)
        for (label, _, target), factor in zipped(out, factors):
            before, shift, change = 0, weight * label, changes[u]
            for w, height in zipped(after.states, after.heights[target]):
                change[w - shift if w > shift else 0] += (height - before) * factor
                before = height
    positions = sorted({after.states[-1]}.union(*changes.values()))
    heights = {u: list(accumulate(changes[u][v] for v in positions)) for u in edges}
    return Staircase(positions, heights, scales)


def _steps_of_bits(after: Staircase, weight: int, edges: Mapping[int, Sequence[Edge]]) -> Staircase:
    """The same for two labels, where merging two sorted lists is faster."""
    positions, *reached = _merge(after.states, weight)
    heights, scales = {}, {}
    for u, out in edges.items():
        scales[u], factors = _over_one_scale(after, out)
        parts = [
            map(_times(after.heights[target], factor).__getitem__, reached[label])
            for (label, _, target), factor in zipped(out, factors)
        ]
        heights[u] = list(map(add, *parts) if len(parts) == 2 else parts[0])
    return Staircase(positions, heights, scales)


def _over_one_scale(after: Staircase, edges: Sequence[Edge]) -> tuple[int, list[int]]:
    """A state's scale, and what the heights behind each of its edges are multiplied by."""
    shares = [p / after.scales[target] for _, p, target in edges]
    scale = int(lcm(*(share.denominator for share in shares)))
    return scale, [int(whole(share * scale)) for share in shares]


def _merge(states: Sequence[int], weight: int) -> tuple[list[int], list[int], list[int]]:
    """The sums v where v or v + weight enters a new interval, with the interval of each."""
    last = len(states) - 1
    i, j = 0, bisect_right(states, weight) - 1
    positions, on_zero, on_one = [0], [i], [j]
    while j < last:
        next_zero, next_one = states[i + 1], states[j + 1] - weight
        if next_zero <= next_one:
            i += 1
            j += next_zero == next_one
            positions.append(next_zero)
        else:
            j += 1
            positions.append(next_one)
        on_zero.append(i)
        on_one.append(j)
    return (
        [*positions, *states[i + 1 :]],
        [*on_zero, *range(i + 1, last + 1)],
        on_one + [last] * (last - i),
    )


def _rounded(steps: Staircase, eta: mpq) -> Staircase:
    """Keep the steps where some probability has dropped by more than 1 + eta, and the last."""
    kept = {len(steps.states) - 1}
    for heights in steps.heights.values():
        kept.update(_drops(heights, eta))
    indices = sorted(kept)
    merged = any(
        heights[first] != heights[following - 1]
        for first, following in pairwise(indices)
        for heights in steps.heights.values()
    )
    return Staircase(
        [steps.states[index] for index in indices],
        {u: [heights[index] for index in indices] for u, heights in steps.heights.items()},
        steps.scales,
        merged,
    )


def _drops(heights: Sequence[int], eta: mpq) -> list[int]:
    above, below = int((1 + eta).numerator), int((1 + eta).denominator)
    indices, least_kept = [], heights[0] + 1
    for index, height in enumerate(heights):
        if height < least_kept:
            indices.append(index)
            least_kept = -(-height * below // above)
    return indices


def _times(heights: Sequence[int], factor: int) -> Sequence[int]:
    return heights if factor == 1 else [height * factor for height in heights]
