"""A second exact count, for the check, straight from the problem as it was stated.

It uses no normal form and no part of any counter, so a fault in those cannot reach it. It is
plainer than they are, and slower.
"""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import accumulate
from math import ceil, floor
from typing import Any, TypeAlias

from sharpknap.methods.exact.recount.reading import Reading, read
from sharpknap.model.gmp import lcm, mpq, mpz, unpack
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.problems import Knapsack, MultiKnapsack
from sharpknap.model.sums import Sum

Layer: TypeAlias = Mapping[Any, Sequence[tuple[int, int, Any]]]
"""For each state, what each option adds to the sum, its whole mass, and the next state."""

_WHAT = "the second count"


def recount(problem: Knapsack | MultiKnapsack | Sum, meter: Meter) -> mpq:
    """The mass of the solutions.

    >>> recount(Knapsack([3, -5, "7/2"], 1, relation=">"), Meter())
    mpq(4,1)
    """
    values = sum(getattr(problem, "bounds", None) or [0]) + 2 * problem.n
    if isinstance(problem, Sum):
        values = sum(len(item.values) * item.copies for item in problem.items)
    meter.spend(Cost(3 * values, 200 * values), _WHAT)
    reading = read(problem)
    offsets, low, high = _whole_numbers(reading)
    if low > high:
        return mpq(0)
    layers, denominator, bits = _layers(reading, offsets, meter)
    length, moves = (high + 1) * bits // 8, sum(len(m) for layer in layers for m in layer.values())
    packed = Cost(
        moves * (1 + length // 1000),
        (2 * max(map(len, layers), default=0) + 6) * length + 60 * high,
    )
    with suppress(LimitError):
        budget = meter.share(packed.steps // 4 if meter.fits(packed) else meter.remaining)
        return _by_halves(reading, layers, low, high, bits, budget) / denominator
    meter.spend(packed, _WHAT)
    return _all_at_once(reading, layers, low, high, bits) / denominator


def _whole_numbers(reading: Reading) -> tuple[list[list[int]], int, int]:
    """Each item's amounts as whole numbers from 0 up, and the range in which their sum must lie."""
    scale = lcm(*{a.denominator for amounts in reading.amounts for a in amounts})
    scaled = [[int(a * scale) for a in amounts] for amounts in reading.amounts]
    low, high = least, most = sum(map(min, scaled)), sum(map(max, scaled))
    for key, stated in reading.condition.items():
        end = mpq(stated) * scale
        if key in ("at_least", "exactly", "above"):
            low = max(low, int(floor(end) + 1 if key == "above" else ceil(end)))
        if key in ("at_most", "exactly", "below"):
            high = min(high, int(ceil(end) - 1 if key == "below" else floor(end)))
    if most - low < high - least:  # measured from the top, the sums are smaller
        scaled, least, low, high = [[-a for a in row] for row in scaled], -most, -high, -low
    offsets = [
        [a - origin for a in row] for row, origin in zip(scaled, map(min, scaled), strict=True)
    ]
    return offsets, low - least, high - least


def _layers(
    reading: Reading, offsets: list[list[int]], meter: Meter
) -> tuple[list[Layer], mpz, int]:
    """Also the product of the masses' denominators, and the most bits in the mass of a state."""
    layers, totals, denominator, bits, held = list[Layer](), Counter({0: 1}), mpz(1), 1, 0
    for i, row in enumerate(offsets):
        held += (moves := len(totals) * len(row))
        meter.spend(Cost(moves * (4 + bits // 5000), 300 * held), _WHAT)
        options = {state: reading.options(i, state) for state in totals}
        scale = lcm(*{mass.denominator for found in options.values() for _, mass, _ in found})
        layers.append(
            {
                state: [(row[k], int(mass * scale), to) for k, mass, to in found if mass]
                for state, found in options.items()
            }
        )
        before, totals, denominator = totals, Counter(), denominator * scale
        for state, found in layers[-1].items():
            for _, mass, to in found:
                totals[to] += before[state] * mass
        bits = max([bits, *map(int.bit_length, totals.values())])
    return layers, denominator, bits


def _all_at_once(reading: Reading, layers: list[Layer], low: int, high: int, bits: int) -> mpq:
    """The mass of the sum s is digit s of one number for each state, in base 2^bits."""
    reached, digits = {0: mpz(1)}, (mpz(1) << (high + 1) * bits) - 1
    for layer in layers:
        before, reached = reached, defaultdict(mpz)
        for state, number in before.items():
            for offset, mass, to in layer[state]:
                if offset <= high:
                    moved = (number << offset * bits) & digits if offset else number
                    reached[to] += moved * mass if mass != 1 else moved
    found = (reading.worth(s) * sum(unpack(n >> low * bits, bits)) for s, n in reached.items())
    return mpq(sum(found))


def _by_halves(
    reading: Reading, layers: list[Layer], low: int, high: int, bits: int, meter: Meter
) -> mpq:
    """List the sums of each half of the items, and pair them by binary search."""
    entry = 200 + (bits + high.bit_length()) // 7

    def sums(start: Any, half: list[Layer]) -> Mapping[Any, dict[int, int]]:
        reached = {start: {0: 1}}
        for layer in half:
            added = sum((len(found) + 4) * len(layer[state]) for state, found in reached.items())
            held = min(added, 2 * len(reached) * (high + 1))
            meter.spend(Cost(added * entry // 300, 3 * held * entry), _WHAT)
            before, reached = reached, defaultdict(lambda: defaultdict(int))
            for state, found in before.items():
                for offset, mass, to in layer[state]:
                    into = reached[to]
                    for s, ways in found.items():
                        if s + offset <= high:
                            into[s + offset] += ways * mass
        return reached

    mass, middle = mpq(0), len(layers) // 2
    for state, left in sums(0, layers[:middle]).items():
        for last, right in sums(state, layers[middle:]).items():
            meter.spend(Cost(2 * len(left)), _WHAT)
            ordered = sorted(right)
            below = list(accumulate((right[s] for s in ordered), initial=0))
            mass += reading.worth(last) * sum(
                ways
                * (below[bisect_right(ordered, high - s)] - below[bisect_left(ordered, low - s)])
                for s, ways in sorted(left.items())
            )
    return mass
