"""Tilted chances, and Chernoff's bound P(z) z^-b on the mass that meets some bands."""

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

from sharpknap.methods.circle.fixed import Scaled, long_product, real_powers
from sharpknap.methods.circle.rows.bands import Band, Mass, dot
from sharpknap.methods.circle.rows.proof import Tilt, require
from sharpknap.model.answers import Interval
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped

_CHUNK = 8


class Tilted(NamedTuple):
    """Each item's chance of a 1, off by under 2 units, and P(z) z^-b = body * base^power."""

    chances: list[int]
    body: Scaled
    power: int


class Tilting:
    """Tilts by whole powers of the base 1 - 2^-scale. A unit is 2^-bits."""

    def __init__(self, masses: Sequence[Mass], scale: int, bits: int) -> None:
        require(scale >= 1 and bits >= 32, "the precision is too low")
        self.masses, self.scale, self.bits = masses, scale, bits
        self.base = 1 - mpq(1, 1 << scale)
        self.rarest = sum((mass.denominator - 1).bit_length() for mass in masses)
        """No choice has a mass below 2^-rarest."""
        skew = max((max(m[:2]) // min(m[:2]) for m in masses), default=1)
        self._fine = bits + (16 * skew * len(masses)).bit_length()
        self._top = self._fine << scale  # from here on, a power is below 2^-fine
        self._raised = real_powers(self.base, self._top, self._fine, len(masses))

    def at(self, bands: Sequence[Band], tilt: Tilt) -> Tilted:
        """The sign of a row's tilt says which of its ends stands in b.

        An item's two tilted masses are scaled so that one is exact. The other is low by under 2
        fine units times its mass, so the n sums together are low by a share under 2^-bits / 4.
        """
        power = 0
        for band, t in zipped(bands, tilt):
            end = band.high if t > 0 else band.low
            require(end is not None or t == 0, "a tilt leans on an open end")
            power -= t * (end or 0)
        fine, chances, sums = self._fine, [], []
        tilted = [j for j, t in enumerate(tilt) if t]
        exponents = dot([tilt[j] for j in tilted], [bands[j].weights for j in tilted])
        for (zero, one, _), t in zip(self.masses, exponents, strict=False):
            discount = self._raised(min(abs(t), self._top))
            if t >= 0:
                zero, one = zero << fine, one * discount
            else:
                zero, one, power = zero * discount, one << fine, power + t
            chances.append((one << self.bits) // (zero + one))
            sums.append(zero + one)
        chunks = (self._chunk(sums, start) for start in range(0, len(sums), _CHUNK))
        return Tilted(chances, long_product(((chunk, 1) for chunk in chunks), fine + 2), power)

    def _chunk(self, sums: list[int], start: int) -> Scaled:
        part = sums[start : start + _CHUNK]
        denominator = prod(mass.denominator for mass in self.masses[start : start + _CHUNK])
        lift = denominator.bit_length()
        return (prod(part) << lift) // denominator, 0, -lift - self._fine * len(part)

    def scaled(self, tilted: Tilted, more: int = 0) -> Scaled:
        """P(z) z^-b base^more, low by a share under 2^-bits."""
        power = tilted.power + more
        fine = self.bits + abs(power).bit_length() + 6
        factor = (self.base if power >= 0 else 1 / self.base) * (1 << fine) // 1
        return long_product([(tilted.body, 1), ((int(factor), 0, -fine), abs(power))], fine)

    def bound(self, tilted: Tilted, more: int = 0) -> Interval:
        """The same as an interval, which starts at 0 if it lies far below any choice's mass."""
        mantissa, _, exponent = self.scaled(tilted, more)
        size, floor = mantissa.bit_length() + exponent, -self.rarest - self.bits
        require(size <= len(self.masses) + 4 * self.bits, "a bound is far above the total mass")
        if size < floor:
            return mpq(0), mpq(2) ** floor
        low = mantissa * mpq(2) ** exponent
        return low, low * (1 + mpq(2, 1 << self.bits))

    def excludes(self, tilted: Tilted, more: int = 0) -> bool:
        """Whether the bound is below the mass of any one choice."""
        mantissa, _, exponent = self.scaled(tilted, more)
        return mantissa.bit_length() + exponent < -self.rarest
