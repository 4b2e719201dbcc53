"""The mass of the solutions in which one copy of an item takes one value, for all of them at once.

That mass has the same nodes as the whole, with one factor phi_i replaced by p e^(2 pi i k v / M).
The other factors' psi is at most sqrt(e) < 5/3 times the whole's, and the aliases are part of the
whole's. The items must all be lists.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from sharpknap.methods.circle.bounds import Circle, Enclosure, Window
from sharpknap.methods.circle.fixed import Complex, power, times
from sharpknap.methods.circle.tilt import Orbit, Tilt, summed
from sharpknap.model.gmp import mpq

_LOST_DAMPING = mpq(5, 3)


def enclose_each(circle: Circle, window: Window, batch: int) -> list[list[Enclosure]]:
    """For each list and each of its values. `batch` nodes are held in memory at a time."""
    tilt, (narrow, wide) = circle.tilt, circle.windows(window)
    kernels = dict(
        zip(
            circle.nodes,
            zip(circle.kernel(narrow or wide), circle.kernel(wide), strict=True),
            strict=True,
        )
    )
    (low, _), (high, _) = kernels[0]
    sums = [[[p * low, p * high] for p in chances] for chances in tilt.chances]
    batches = [run[i : i + batch] for run in circle.batches for i in range(0, len(run), batch)]
    for nodes, orbit in tilt.orbits(circle.order, batches):
        for item, terms in zip(sums, _swapped(tilt, orbit, len(nodes)), strict=True):
            for totals, values in zip(item, terms, strict=True):
                for k, (x, y) in zip(nodes, values, strict=True):
                    (a, b), (c, d) = kernels[k]
                    totals[0] += x * a - y * b
                    totals[1] += x * c - y * d
    scale = mpq(1, circle.order << circle.bits + tilt.bits)
    below, above = (_LOST_DAMPING * circle.doubt(w) for w in (narrow or wide, wide))
    enclosure = circle.enclosures(window)

    def enclosed(p: int, low: int, high: int) -> Enclosure:
        chance = mpq(p + tilt.slip, tilt.one)
        least = mpq(0) if narrow is None else low * scale - chance * below
        return enclosure(least, high * scale + chance * above, chance)

    return [
        [enclosed(p, *totals) for p, totals in zip(chances, item, strict=True)]
        for chances, item in zip(tilt.chances, sums, strict=True)
    ]


def _swapped(tilt: Tilt, orbit: Orbit, count: int) -> Iterator[list[list[Complex]]]:
    """For each list and each value, the product with one copy swapped, at each node."""
    bits, ones = tilt.bits, [(tilt.one, 0)] * count

    def multiplied(left: Sequence[Complex], right: Sequence[Complex]) -> list[Complex]:
        return [times(a, b, bits) for a, b in zip(left, right, strict=True)]

    orbits, others, whole = [], [], []
    for (values, _, copies), chances in zip(tilt.items.lists, tilt.chances, strict=True):
        orbits.append([orbit(v, p) for v, p in zip(values, chances, strict=True)])
        factor = summed(orbits[-1])
        others.append([power(value, copies - 1, bits) for value in factor] if copies > 1 else ones)
        whole.append(multiplied(others[-1], factor) if copies > 1 else factor)
    later, earlier = list(accumulate(reversed(whole), multiplied, initial=ones)), ones
    for i, points in enumerate(orbits):
        rest = multiplied(earlier, later[-2 - i])
        rest = rest if others[i] is ones else multiplied(rest, others[i])
        yield [multiplied(rest, value) for value in points]
        earlier = multiplied(earlier, whole[i])
