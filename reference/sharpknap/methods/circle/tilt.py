"""The items under a tilt z: value v has a chance in proportion to its mass times z^v.

Everything here is in fixed point. What is computed for one item is off by under `slip` units:

- z^v is low by under 2 units, so an item's tilted mass is low by a share under 2 skew units, and
  its chances are off by under 8 skew + 2 (its number of values) together.
- A point of an orbit has been rounded at most BATCH times, and is off by under 8 BATCH = 2^11.
- A run's sum is a quotient. Its divisor is at least 1 - z and its value at z at least 1, so its
  share of error is under 2^14 / (1 - z) units, at z and at a node alike.

`bits` is so large that the product rule leaves under 2^-precision / 16 over all the items.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import combinations
from math import prod
from typing import TypeAlias

from sharpknap.methods.circle.fixed import Complex, power, powers, quotient, real_powers, times
from sharpknap.methods.circle.items import Items, Listed, Run
from sharpknap.methods.circle.sizes import Size, product
from sharpknap.model.gmp import mpq

BATCH = 256
"""The most nodes in a row that are reached by turning the one before."""
FEW_VALUES = 8
"""An item with no more values has a term for each pair of them."""
_AT_ONCE = 8

Term: TypeAlias = tuple[int, int]
"""(d, q) stands for q sin^2(pi k d / M) at node k, with q in units."""
Orbit: TypeAlias = Callable[[int, int], list[Complex]]
"""(v, p) -> p e^(2 pi i k v / M) at each node k of a batch, for p in [0, 1]."""


def slip_of(items: Items, radius: mpq) -> int:
    return max(items.skew, int(1 / (1 - radius)) + 1 if items.runs else 1) << 16


def working_bits(items: Items, radius: mpq, precision: int) -> int:
    return precision + (64 * (items.copies + 1) * slip_of(items, radius)).bit_length()


def paired(terms: Sequence[Term], lag: int) -> Iterator[Term]:
    """Cut a sorted list into blocks of 2 lag, and join the entries that are `lag` apart in one."""
    for start in range(0, len(terms) - 2 * lag + 1, 2 * lag):
        for i in range(start, start + lag):
            (d, q), (e, r) = terms[i], terms[i + lag]
            yield e - d, q * r // (q + r or 1)


class Tilt:
    """The items at a radius in (0, 1). Results are off by under 2^-precision / 4."""

    def __init__(self, items: Items, radius: mpq, precision: int) -> None:
        self.items, self.radius, self.precision = items, radius, precision
        self.slip = slip_of(items, radius)
        self.bits = working_bits(items, radius, precision)
        self.one = 1 << self.bits
        self._power = real_powers(radius, items.top, self.bits, 4 * items.entries)

    @cached_property
    def mass(self) -> Size:
        """P(z). Its error is a share."""
        bits, coins = self.bits, self._coin_masses
        chunks = (coins[i : i + _AT_ONCE] for i in range(0, len(coins), _AT_ONCE))
        factors = [(Size(mpq(prod(chunk)), -bits * len(chunk)), 1) for chunk in chunks]
        for item in self.items.lists:
            factors.append((Size(mpq(sum(self._tilted(item))), -bits), item.copies))
        for run in self.items.runs:
            first, last = self._ends(run)
            factors.append((Size(mpq(self.one - last, self.one - first)), run.copies))
        return product([*factors, *self.items.constants], self.precision)

    @cached_property
    def chances(self) -> list[list[int]]:
        """Of each value of each list."""
        found = []
        for item in self.items.lists:
            tilted = self._tilted(item)
            total = sum(tilted)
            found.append([(mass << self.bits) // total for mass in tilted])
        return found

    def terms(self, scale: int) -> Iterator[Term]:
        """Terms whose sum is at most a quarter of the sum of 1 - |phi_i(k)|^2 over the items.

        An item with many values is a mixture of pairs of them, about 2^scale apart.
        """
        bits, one = self.bits, self.one

        def lag(size: int, step: int) -> int:
            return max(min((1 << scale) // max(step, 1), size // 2), 1)

        def safely(d: int, q: int, copies: int) -> Term:
            return d, copies * max(q - self.slip, 0)

        for a, p in self._coin_chances():
            yield safely(a, p * (one - p) >> bits, 1)
        for (values, _, copies), chances in zip(self.items.lists, self.chances, strict=True):
            law, size = list(zip(values, chances, strict=True)), len(values)
            if size <= FEW_VALUES:
                pairs = ((v - u, p * r >> bits) for (u, p), (v, r) in combinations(law, 2))
                yield from (safely(d, q, copies) for d, q in pairs)
            else:
                mixed = paired(law, lag(size, values[-1] // (size - 1)))
                yield from (safely(d, q, copies) for d, q in mixed)
        for step, size, copies in self.items.runs:
            j = lag(size, step)
            x, covered = self._power(step * j), size - size % (2 * j)
            yield safely(step * j, (covered * x << 2 * bits) // (size * (one + x) ** 2), copies)

    def orbits(self, order: int, batches: Sequence[range]) -> Iterator[tuple[range, Orbit]]:
        """Each batch of consecutive nodes out of `order`, with the means to go round it."""
        bits, uses = self.bits, self.items.entries * (len(batches) + 1)
        turn = powers(mpq(1), 1, order, order, bits, uses)
        for batch in batches:
            if len(batch) > BATCH:
                raise ValueError("too many nodes in a batch")

            def orbit(
                v: int, p: int, first: int = batch[0], count: int = len(batch)
            ) -> list[Complex]:
                c, s = turn(v * first % order)
                x, y = p * c >> bits, p * s >> bits
                points = [(x, y)]
                if first > 1 and count > 1:
                    c, s = turn(v % order)
                for _ in range(count - 1):
                    x, y = x * c - y * s >> bits, x * s + y * c >> bits
                    points.append((x, y))
                return points

            yield batch, orbit

    def transform(self, count: int, orbit: Orbit) -> list[Complex]:
        """phi(k) = P(w_k) / P(z) at the `count` nodes of a batch."""
        bits, one = self.bits, self.one
        found = [(one, 0)] * count
        for a, p in self._coin_chances():  # most of the method's time is spent here
            rest = one - p
            found = [
                (x * (total := rest + u) - y * v >> bits, x * v + y * total >> bits)
                for (x, y), (u, v) in zip(found, orbit(a, p), strict=True)
            ]
        for copies, factors in self._other_factors(orbit):
            found = [
                times(value, power(factor, copies, bits), bits)
                for value, factor in zip(found, factors, strict=True)
            ]
        return found

    def _other_factors(self, orbit: Orbit) -> Iterator[tuple[int, list[Complex]]]:
        """phi_i of each list and run."""
        one = self.one
        for (values, _, copies), chances in zip(self.items.lists, self.chances, strict=True):
            yield copies, summed([orbit(v, p) for v, p in zip(values, chances, strict=True)])
        for run in self.items.runs:
            first, last = self._ends(run)
            ends = zip(orbit(run.step, first), orbit(run.step * run.size, last), strict=True)
            sums = (quotient((one - u, -v), (one - x, -y), self.bits) for (x, y), (u, v) in ends)
            top, bottom = one - first, one - last
            yield run.copies, [(x * top // bottom, y * top // bottom) for x, y in sums]

    @cached_property
    def _coin_masses(self) -> list[int]:
        bits, raised = self.bits, self._power
        return [(zero << bits) + one * raised(a) for a, zero, one in self.items.coins]

    def _coin_chances(self) -> Iterator[tuple[int, int]]:
        """Each coin's value, and the chance that it takes it."""
        one, twice = self.one, 2 * self.bits
        for (a, zero, _), mass in zip(self.items.coins, self._coin_masses, strict=True):
            yield a, one - (zero << twice) // mass

    def _tilted(self, item: Listed) -> list[int]:
        return [mass * self._power(v) for v, mass in zip(item.values, item.masses, strict=True)]

    def _ends(self, run: Run) -> tuple[int, int]:
        return self._power(run.step), self._power(run.step * run.size)


def summed(orbits: Sequence[Sequence[Complex]]) -> list[Complex]:
    """Node by node."""
    nodes = zip(*orbits, strict=True)
    return [(sum(x for x, _ in points), sum(y for _, y in points)) for points in nodes]
