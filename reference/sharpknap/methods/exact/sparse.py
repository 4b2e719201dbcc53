"""Dynamic programming over the sums that occur, from one end or meeting in the middle."""

from bisect import bisect_right
from collections import defaultdict
from itertools import accumulate
from typing import TypeAlias

from sharpknap.methods.exact.walks import S, Walk
from sharpknap.methods.exact.work import charge_states, charge_sums
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.meter import Meter

Sums: TypeAlias = dict[int, int]
"""The mass of each sum."""


def count_sparse(walk: Walk[S], meter: Meter) -> mpq:
    """Carry every distinct sum through all the steps."""
    return count_halves(walk, walk.n, meter)


def count_halves(walk: Walk[S], middle: int, meter: Meter) -> mpq:
    """List the sums before and after step `middle`, and pair them by binary search."""
    if walk.capacity < 0:
        return mpq(0)
    total, floors = mpz(0), walk.floors()
    for state, before in _spread(walk, walk.start, range(middle), floors, meter).items():
        after: Sums = defaultdict(int)
        rest = _spread(walk, state, range(middle, walk.n), [0] * len(floors), meter)
        for last, sums in rest.items():
            worth = int(walk.final(last))
            for s, mass in sums.items():
                after[s] += mass * worth
        total += _pair(before, after, walk.capacity, walk.equality)
    return mpq(total, walk.denominator)


def _spread(
    walk: Walk[S], start: S, steps: range, floors: list[int], meter: Meter
) -> dict[S, Sums]:
    """The sums after these steps. Those below a floor always fit, and never equal the capacity."""
    reached: dict[S, Sums] = {start: {0: 1}}
    capacity = walk.capacity
    for i in meter.track(steps, "adding items", len(steps)):
        charge_states(meter, len(reached), start)
        moves = {state: walk.moves(i, state) for state in reached}
        charge_sums(meter, walk, reached, moves)
        following: dict[S, Sums] = defaultdict(lambda: defaultdict(int))
        floor = floors[i + 1]
        for state, sums in reached.items():
            for _, offset, mass, target in moves[state]:
                into, factor = following[target], int(mass)
                for s, ways in sums.items():
                    if floor <= (t := s + offset) <= capacity:
                        into[t] += ways * factor
                    elif t < floor and not walk.equality:
                        into[floor] += ways * factor
        reached = {state: sums for state, sums in following.items() if sums}
    return reached


def _pair(before: Sums, after: Sums, capacity: int, equality: bool) -> int:
    if equality:
        return sum(mass * after.get(capacity - s, 0) for s, mass in before.items())
    ordered = sorted(after)
    up_to = list(accumulate(map(after.__getitem__, ordered), initial=0))
    return sum(before[s] * up_to[bisect_right(ordered, capacity - s)] for s in sorted(before))
