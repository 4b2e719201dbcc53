"""The mass of a window of sums, from a few nodes on one circle. The proof is in docs/circle.md.

With S the sum under the tilt and D a die on 0..h-1, the nodes give the mean of z^(high - S - D)
over low <= S + D <= high, plus aliases. All amounts here are shares of P(z) z^-high.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sharpknap.methods.circle.damping import Ladder, Rung
from sharpknap.methods.circle.fixed import Complex, power, powers, quotient, times
from sharpknap.methods.circle.sizes import Size, product, ratio
from sharpknap.methods.circle.tilt import BATCH, Tilt
from sharpknap.model.gmp import mpq

ALIAS_PRECISION = 10


class Window(NamedTuple):
    """The sums from `low` to `high`, where 0 <= high. `None` leaves the lower end open."""

    low: int | None
    high: int

    @property
    def length(self) -> int | None:
        return None if self.low is None else self.high - self.low + 1


class Stretch(NamedTuple):
    """The next `spans` spans of `length` nodes, damped by a rung, and `evaluated` or skipped."""

    rung: Rung
    length: int
    spans: int
    evaluated: bool


@dataclass(frozen=True)
class Choices:
    """What is free, beside the radius and the order. A bad choice only widens the interval."""

    inner: mpq
    outer: mpq
    die: int
    walk: Sequence[Stretch]


class Enclosure(NamedTuple):
    """A mass lies between `low` and `high` times `unit`."""

    low: mpq
    high: mpq
    unit: Size


def fine_bits(radius: mpq, order: int, precision: int) -> int:
    """With B = max(M, 1 / (1 - z)), each node's kernel is off by under 2^7 B^2 of these units."""
    return precision + 3 * max(order, int(1 / (1 - radius)) + 1).bit_length() + 10


class Circle:
    """Nodes w_k = z e^(2 pi i k / M), for an odd M. Only k > 0 are listed: -k is the conjugate."""

    def __init__(self, ladder: Ladder, choices: Choices) -> None:
        self.ladder, self.choices, self.tilt = ladder, choices, ladder.tilt
        self.order, self.bits, self.radius = ladder.order, ladder.bits, ladder.tilt.radius
        self.end = 1 + sum(stretch.length * stretch.spans for stretch in choices.walk)
        if not (
            0 < choices.inner < self.radius < choices.outer < 1
            and self.order % 2 == 1
            and 1 <= choices.die <= self.order
            and 2 * self.end <= self.order + 1
            and all(stretch.length > 0 and stretch.spans > 0 for stretch in choices.walk)
            and self.tilt.precision >= ALIAS_PRECISION
            and self.bits >= fine_bits(self.radius, self.order, self.tilt.precision)
        ):
            raise ValueError("these choices prove nothing")
        self._turn = powers(mpq(1), 1, self.order, self.order, self.bits, 16 * len(self.nodes))
        self._doubts: dict[int | None, mpq] = {}

    def enclose(self, window: Window) -> Enclosure:
        narrow, wide = self.windows(window)
        low = mpq(0) if narrow is None else self._sum(narrow) - self.doubt(narrow)
        return self.enclosures(window)(low, self._sum(wide) + self.doubt(wide), mpq(1))

    def windows(self, window: Window) -> tuple[Window | None, Window]:
        """Whatever the die shows, a sum in the first lies in `window`, and that in the second."""
        (low, high), most = window, self.choices.die - 1
        narrow = Window(None if low is None else low + most, high)
        return narrow if low is None or low + most <= high else None, Window(low, high + most)

    def enclosures(self, window: Window) -> Callable[[mpq, mpq, mpq], Enclosure]:
        """From bounds on the aliased means over the two `windows`, and a cap on the mass itself."""
        z, die, precision = self.radius, self.choices.die, self.tilt.precision
        unit = product([(self.tilt.mass, 1), (Size(z), -window.high)], precision)
        rounding, fuzz = self._rounding(window), mpq(1, 1 << precision)
        aliases = self._aliases(window.high, unit) if self.choices.walk else None
        blur = (1 - self._raised(die)) / (die * (1 - z))  # the mean of z^D
        shrunk = self._raised(die - 1) / blur * (1 - fuzz)

        def enclosure(low: mpq, high: mpq, cap: mpq) -> Enclosure:
            low = mpq(0) if aliases is None else max(low - rounding - aliases, mpq(0))
            return Enclosure(low * shrunk, min((high + rounding) / blur, cap) * (1 + fuzz), unit)

        return enclosure

    @cached_property
    def batches(self) -> list[range]:
        """The evaluated nodes, in runs."""
        runs: list[range] = []
        for first, stretch in self._stretches():
            if stretch.evaluated:
                start = runs.pop().start if runs and runs[-1].stop == first else first
                runs.append(range(start, first + stretch.length * stretch.spans))
        return [run[i : i + BATCH] for run in runs for i in range(0, len(run), BATCH)]

    @cached_property
    def nodes(self) -> list[int]:
        return [0, *(k for batch in self.batches for k in batch)]

    def kernel(self, window: Window) -> list[Complex]:
        """What multiplies phi(k) at each of `nodes`, with the conjugate node counted in."""
        far = int(self._raised(window.length) * (1 << self.bits))
        found = []
        for k, factor in zip(self.nodes, self._factors, strict=True):
            x, y = self._turn(-k * window.high % self.order)
            if window.low is not None:
                u, v = times((far, 0), self._turn(k * (1 - window.low) % self.order), self.bits)
                x, y = x - u, y - v
            found.append(times((x, y), factor, self.bits))
        return found

    def doubt(self, window: Window) -> mpq:
        """At least what the nodes that are not evaluated add."""
        if window.length not in self._doubts:
            self._doubts[window.length] = self._doubt(window.length)
        return self._doubts[window.length]

    def _doubt(self, length: int | None) -> mpq:
        z, order, one = self.radius, self.order, 1 << self.bits
        steep, flat = (1 + self._raised(length) + mpq(2, one)) / (1 + z), self._flat(length)
        skipped, crowd = mpq(0), one
        for first, stretch in self._stretches():
            for k in range(first, first + stretch.length * stretch.spans, stretch.length):
                psi = 2 * stretch.length * self.ladder.bound(stretch.rung, k, stretch.length)
                crowd += psi
                if not stretch.evaluated:  # the kernel is at most `flat`, and steep M / 2k
                    skipped += psi * min(flat / order, steep / (2 * k)) // 1 + 1
        if 2 * self.end < order:  # no stretch of later nodes has more psi than the first
            skipped += crowd * steep * order / (3 * self.choices.die * self.end**2)
        return skipped / one

    def _sum(self, window: Window) -> mpq:
        pairs = zip(self._transform, self.kernel(window), strict=True)
        total = sum(x * u - y * v for (x, y), (u, v) in pairs)
        return mpq(total, self.order << self.bits + self.tilt.bits)

    def _rounding(self, window: Window) -> mpq:
        """Each node's phi is off by under 2^-precision / 4, and its kernel by far less."""
        flat = self._flat(self.windows(window)[1].length)
        return 2 * len(self.nodes) * (flat + 1) / (self.order << self.tilt.precision)

    def _flat(self, length: int | None) -> mpq:
        """At least 1 + z + ... + z^(length - 1)."""
        endless = 1 / (1 - self.radius)
        return endless if length is None else min(endless, mpq(length))

    def _aliases(self, high: int, unit: Size) -> mpq | None:
        """Chernoff's bound on the windows that lie multiples of M away, or `None` if it is huge."""
        total, shift = mpq(0), self.order - self.choices.die + 1
        for y, mass in self._other_masses:
            step = min(y / self.radius, self.radius / y)
            nearest = product([(mass, 1), (Size(y), -high), (Size(step), shift)], ALIAS_PRECISION)
            if (share := ratio(nearest, unit, self.bits)) is None:
                return None
            total += share[1] * (1 + step / (self.order * (1 - step)))  # >= 1 / (1 - step^M)
        return total * (1 + mpq(2, 1 << ALIAS_PRECISION))

    @cached_property
    def _other_masses(self) -> list[tuple[mpq, Size]]:
        radii = self.choices.inner, self.choices.outer
        return [(y, Tilt(self.tilt.items, y, ALIAS_PRECISION).mass) for y in radii]

    @cached_property
    def _transform(self) -> list[Complex]:
        found = [(self.tilt.one, 0)]
        for batch, orbit in self.tilt.orbits(self.order, self.batches) if self.batches else ():
            found += self.tilt.transform(len(batch), orbit)
        return found

    @cached_property
    def _factors(self) -> list[Complex]:
        """The die's transform over 1 - w_k, and twice that for k > 0."""
        bits, one, z, die = self.bits, 1 << self.bits, self.radius, self.choices.die
        found = [(int(one / (1 - z)), 0)]
        for k in self.nodes[1:]:
            (x, y), (u, v) = self._turn(k), self._turn(k * die % self.order)
            twice = quotient((2 * (one - u), -2 * v), (die * (one - x), -die * y), bits)
            found.append(quotient(twice, (one - int(z * x), -int(z * y)), bits))
        return found

    def _raised(self, exponent: int | None) -> mpq:
        """z^exponent, low by under 2 units."""
        if exponent is None:
            return mpq(0)
        guard = exponent.bit_length() + 3
        bits = self.bits + guard
        return mpq(
            power((int(self.radius * (1 << bits)), 0), exponent, bits)[0] >> guard, 1 << self.bits
        )

    def _stretches(self) -> Iterator[tuple[int, Stretch]]:
        first = 1
        for stretch in self.choices.walk:
            yield first, stretch
            first += stretch.length * stretch.spans
