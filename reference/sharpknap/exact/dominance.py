"""Meeting in the middle for several constraints, with weights of any sign."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import accumulate
from operator import add, and_, itemgetter, le, or_, sub
from typing import TypeAlias

from sharpknap.exact.work import admit_pairing, charge_block, charge_points
from sharpknap.model.gmp import mpz
from sharpknap.model.lists import zipped
from sharpknap.model.meter import Meter
from sharpknap.model.normal import NormalMulti

Point: TypeAlias = tuple[int, ...]

BLOCK = 8192
"""Points that are compared at once, as the bits of one integer."""


def count_by_dominance(normal: NormalMulti, meter: Meter, block: int = BLOCK) -> mpz:
    """Pair the sums of half the items with the room that the other half leaves, in every row."""
    columns = sorted(zipped(*normal.weights), key=sum, reverse=True)
    ceiling = normal.ceilings
    sums = _subset_sums(columns[::2], ceiling, meter)
    rooms = _subset_sums(columns[1::2], ceiling, meter)
    for index, used in enumerate(rooms):
        rooms[index] = tuple(map(sub, normal.capacities, used))
    admit_pairing(meter, len(sums), len(rooms), len(ceiling), block)
    parts, total, done, points = [(sums, rooms)], mpz(0), 0, len(sums)
    while parts:
        meter.report("pairing halves", done, points)
        sums, rooms = parts.pop()
        if len(sums) > block:
            parts += _split(sums, rooms)
        else:
            charge_block(meter, len(sums), len(rooms), len(ceiling))
            total += _pairs_within(sums, rooms)
            done += len(sums)
    return total


def _subset_sums(columns: Sequence[Point], ceiling: Point, meter: Meter) -> list[Point]:
    sums = [(0,) * len(ceiling)]
    for column in columns:
        charge_points(meter, len(sums), ceiling)
        grown = (tuple(map(add, s, column)) for s in sums)
        sums += [s for s in grown if all(map(le, s, ceiling))]
    return sums


def _split(sums: list[Point], rooms: list[Point]) -> list[tuple[list[Point], list[Point]]]:
    """Halve the sums along the row whose larger half the fewest rooms can hold."""
    some_sums, some_rooms = sums[:: len(sums) // 256 + 1], rooms[:: len(rooms) // 256 + 1]

    def rooms_left(row: int) -> int:
        median = sorted(s[row] for s in some_sums)[len(some_sums) // 2]
        return sum(room[row] >= median for room in some_rooms)

    row, half = min(range(len(sums[0])), key=rooms_left), len(sums) // 2
    sums.sort(key=itemgetter(row))
    least = sums[half][row]
    return [(sums[:half], rooms), (sums[half:], [room for room in rooms if room[row] >= least])]


def _pairs_within(sums: list[Point], rooms: list[Point]) -> int:
    """For each room, the sums that fit one row are a bit mask; intersect these over the rows."""
    fitting: Iterable[mpz] = [mpz(-1)] * len(rooms)
    for row, values in enumerate(zipped(*sums)):
        order = sorted(range(len(sums)), key=values.__getitem__)
        smallest = list(accumulate((mpz(1) << index for index in order), or_, initial=mpz(0)))
        ranks = map(partial(bisect_right, sorted(values)), map(itemgetter(row), rooms))
        fitting = map(and_, fitting, map(smallest.__getitem__, ranks))
    return sum(map(mpz.bit_count, fitting))
