"""The tilted grid. docs/grids.md proves its two bounds, in the notation used here.

They hold for every choice of units, tilts, precision and thresholds, so a heuristic may choose.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from math import prod
from operator import mul

from sharpknap.methods.exact.restating import cardinality, denominator, is_plain, total_mass
from sharpknap.methods.grid.cells import Outcomes, Point, bundle_outcomes, integer_outcomes, parts
from sharpknap.methods.grid.discounted import discounted_sums
from sharpknap.methods.grid.exponential import (
    exp_above,
    exp_below,
    shortened_above,
    shortened_below,
)
from sharpknap.methods.grid.fixed_point import FixedPoint, Law
from sharpknap.methods.grid.residuals import Residuals
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped
from sharpknap.model.meter import Meter
from sharpknap.model.numbers import product
from sharpknap.model.system import System

LEAF_OUTCOMES = 80
"""Items with this many outcomes in all are combined by shifting and adding, which is faster."""


@dataclass(frozen=True)
class Parameters:
    """For each row, the `unit` of its grid and its `tilt` per cell; and how fine the arithmetic is.

    A cardinality must have the unit 1, and any other row a tilt of at least 0. `bundle` bits are
    rounded together. The tails are aimed at e^-rarity. `FixedPoint` explains the other two.
    """

    units: tuple[int, ...]
    tilts: tuple[mpq, ...]
    precision: int
    faint: int
    rarity: int
    bundle: int = 1


@dataclass(frozen=True)
class Terms:
    """The parts of the two bounds. A tail of `None` could not be bounded."""

    inner: mpq
    inner_tail: mpq
    inner_scale: mpq
    outer: mpq
    lost: mpq
    outer_tail: mpq | None
    outer_scale: mpq

    @property
    def lower(self) -> mpq:
        """The cells that fit unless the residuals are unusually large, less that chance."""
        return shortened_below(self.inner_scale * max(self.inner - self.inner_tail, mpq(0)))

    @property
    def upper(self) -> mpq | None:
        """The cells that can fit unless the residuals are unusually small, plus all the rest."""
        if self.outer_tail is None:
            return None
        return shortened_above(self.outer_scale * (self.outer + self.lost + self.outer_tail))


class TiltedGrid:
    """The tilted law of a system's cells, as two halves, with what is known of its residuals.

    No row but a cardinality may have a lower end.
    """

    def __init__(self, system: System, parameters: Parameters, meter: Meter) -> None:
        self.system, self.parameters = system, parameters
        self.arithmetic = FixedPoint(parameters.precision, parameters.faint)
        self.residuals = [Residuals() for _ in system.rows]
        self.inequalities = range(cardinality(system) is not None, len(system.rows))
        self._normalisers: list[mpq] = []
        self._tilt = _Tilt(parameters.tilts)
        leaves = _leaves(_outcomes(system, parameters, meter))
        self.halves = self._two_halves(map(self._leaf_law, leaves))
        numerators = product(z.numerator for z in self._normalisers)
        denominators = product(z.denominator for z in self._normalisers)
        self.normaliser = mpq(numerators, denominators * denominator(system.variables))

    def thresholds(self) -> tuple[Point, Point]:
        """The inner and outer threshold at which the tails are rare enough, or vanish."""
        inner, outer, parameters = [], [], self.parameters
        for row, ((_, b), unit) in enumerate(zipped(self.system.rows, parameters.units)):
            r = self.residuals[row]
            margin = r.margin(parameters.rarity)
            inner.append(max((b - r.most) // unit, int((b - r.centre - margin) // unit)))
            certain, likely = (b - r.least) // unit, int((b - r.centre + margin) // unit)
            outer.append(certain if self._outer_tail(row, likely) is None else min(certain, likely))
        return tuple(inner), tuple(outer)

    def terms(self, inner: Point, outer: Point) -> Terms:
        """Evaluate both bounds. In a cardinality, both thresholds must be that number."""
        system, (units, tilts) = self.system, (self.parameters.units, self.parameters.tilts)
        rows = self.inequalities
        discounts = [tilts[row] if row in rows else None for row in range(len(units))]
        sums, slip = discounted_sums(self.arithmetic, self.halves, discounts, (inner, outer))
        kept = prod(mpq(self.arithmetic.total(half), self.arithmetic.whole) for half in self.halves)
        slack = [system.rows[row].high - units[row] * inner[row] for row in range(len(units))]
        outer_tails = [self._outer_tail(row, outer[row]) for row in rows]
        bounded = [tail for tail in outer_tails if tail is not None]
        return Terms(
            inner=sums[0],
            inner_tail=sum((self.residuals[row].above(slack[row]) for row in rows), mpq(0)),
            inner_scale=self.normaliser * exp_below(sum(map(mul, tilts, inner), mpq(0))),
            outer=sums[1],
            lost=1 - kept + slip,
            outer_tail=sum(bounded, mpq(0)) if len(bounded) == len(rows) else None,
            outer_scale=self.normaliser * exp_above(sum(map(mul, tilts, outer), mpq(0))),
        )

    def bounds(self, terms: Terms) -> tuple[mpq, mpq]:
        """The mass of all choices is an upper bound too."""
        everything = mpq(total_mass(self.system.variables), denominator(self.system.variables))
        return terms.lower, everything if terms.upper is None else min(everything, terms.upper)

    def _outer_tail(self, row: int, threshold: int) -> mpq | None:
        """The solutions beyond this row's threshold, weighed as if as far beyond in all rows."""
        unit, tilt = self.parameters.units[row], len(self.inequalities) * self.parameters.tilts[row]
        limit = self.system.rows[row].high - unit * (threshold + 1)
        mean = self.residuals[row].below(limit, tilt / unit)
        return mean and mean * exp_above(tilt)

    def _chances(self, outcomes: Sequence[Outcomes]) -> dict[Point, int]:
        """One item's tilted law, rounded down. Its normaliser and residuals are recorded."""
        tilt = self._tilt
        lows = [tilt[cell] * (mass * size) for cell, mass, size, _, _ in outcomes]
        self._normalisers.append(normaliser := shortened_above(sum(lows) * tilt.slack))
        unit = normaliser / self.arithmetic.whole
        shares = [int(low // unit) for low in lows]
        for row, residuals in enumerate(self.residuals):
            residuals.add(row, outcomes, shares, self.arithmetic.whole)
        chances: dict[Point, int] = defaultdict(int)
        for outcome, share in zipped(outcomes, shares):
            chances[outcome.cell] += share
        return {cell: chance for cell, chance in chances.items() if chance} or {outcomes[0].cell: 0}

    def _leaf_law(self, leaf: Sequence[Sequence[Outcomes]]) -> Law:
        law = self.arithmetic.law(self._chances(leaf[0]))
        for outcomes in leaf[1:]:
            law = self.arithmetic.shift_and_add(law, self._chances(outcomes))
        return law

    def _two_halves(self, laws: Iterator[Law]) -> list[Law]:
        """Deal the leaves to two product trees, each kept as a binary counter to save memory."""
        nothing = self.arithmetic.law({(0,) * len(self.residuals): self.arithmetic.whole})
        stacks: tuple[list[Law], list[Law]] = ([], [])
        for index, law in enumerate(laws):
            stack, size = stacks[index % 2], index // 2 + 1
            stack.append(law)
            while size % 2 == 0:
                stack.append(self.arithmetic.multiply(stack.pop(), stack.pop()))
                size //= 2
        for stack in stacks:
            while len(stack) > 1:
                stack.append(self.arithmetic.multiply(stack.pop(), stack.pop()))
        return [stack[0] if stack else nothing for stack in stacks]


class _Tilt(dict[Point, mpq]):
    """For each cell, e^(-tilts . cell) rounded down. Times `slack`, any of them is rounded up."""

    _STRIDE = 64

    def __init__(self, tilts: Sequence[mpq]) -> None:
        self.slack = mpq(1)
        self._tilts, self._worst, self._factors = tilts, mpq(1), cache(self._factor)

    def __missing__(self, cell: Point) -> mpq:
        # Two factors for each row keep the exponentials that must be computed few.
        value = mpq(1)
        for row, w in enumerate(cell):
            value *= self._factors(row, w % self._STRIDE) * self._factors(row, w - w % self._STRIDE)
        self[cell] = value
        return value

    def _factor(self, row: int, w: int) -> mpq:
        below = exp_below(-self._tilts[row] * w)
        self._worst = max(self._worst, shortened_above(exp_above(-self._tilts[row] * w) / below))
        self.slack = self._worst ** (2 * len(self._tilts))
        return below


def _outcomes(system: System, parameters: Parameters, meter: Meter) -> Iterator[list[Outcomes]]:
    rounded_together = parts(system.variables, parameters.bundle)
    for part in meter.track(rounded_together, "tilting items", len(rounded_together)):
        if part[0].size > 2 and is_plain(part[0]):
            yield integer_outcomes(part[0], parameters.units[0])
        else:
            yield bundle_outcomes(part, parameters.units)


def _leaves(items: Iterator[list[Outcomes]]) -> Iterator[list[list[Outcomes]]]:
    leaf: list[list[Outcomes]] = []
    for outcomes in items:
        if leaf and sum(map(len, leaf)) + len(outcomes) > LEAF_OUTCOMES:
            yield leaf
            leaf = []
        leaf.append(outcomes)
    if leaf:
        yield leaf
