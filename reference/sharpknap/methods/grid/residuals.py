"""How far the sum R of the residuals in one row strays from its mean: Bernstein's inequality."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from sharpknap.methods.grid.cells import Outcomes
from sharpknap.methods.grid.exponential import exp_above
from sharpknap.model.gmp import isqrt, mpq
from sharpknap.model.lists import zipped

_NEGLIGIBLE_EXPONENT = -200
"""A smaller exponent is raised to this, which keeps the bound true and its fraction short."""


@dataclass
class Residuals:
    """R lies between `least` and `most`. Each item's residual is within `reach` of its centre.

    Summed over the items, the residuals less their centres have a mean within `drift` of 0 and a
    second moment of at most `variance`.
    """

    least: int = 0
    most: int = 0
    centre: mpq = field(default_factory=mpq)
    drift: mpq = field(default_factory=mpq)
    variance: mpq = field(default_factory=mpq)
    reach: mpq = field(default_factory=mpq)

    def add(
        self, row: int, outcomes: Sequence[Outcomes], shares: Sequence[int], whole: int
    ) -> None:
        """Take in an item whose outcomes have at least the chances `shares[j] / whole`."""
        twice_mean = twelve_squares = 0
        for (_, _, count, lows, highs), share in zipped(outcomes, shares):
            ends, width = lows[row] + highs[row], highs[row] - lows[row]
            twice_mean += share * ends
            # Evenly spaced values have the variance width * (width + 2 * step) / 12.
            twelve_squares += share * (
                3 * ends * ends + width * (width + 2 * width // max(count - 1, 1))
            )
        least, most = min(o.low[row] for o in outcomes), max(o.high[row] for o in outcomes)
        centre, missing = mpq(twice_mean, 2 * whole), mpq(whole - sum(shares), whole)
        reach = max(most - centre, centre - least)
        self.least += least
        self.most += most
        self.centre += centre
        self.drift += missing * (abs(centre) + reach)
        self.variance += mpq(twelve_squares, 12 * whole) - centre**2 + missing * reach**2
        self.reach = max(self.reach, reach)

    def above(self, limit: int) -> mpq:
        """A bound on the chance that R > limit."""
        if self.most <= limit:
            return mpq(0)
        return self._bernstein(limit + 1 - self.centre, mpq(0)) or mpq(1)

    def below(self, limit: int, rate: mpq) -> mpq | None:
        """A bound on the mean of e^(rate (limit - R)) where R <= limit; `None` if none is known."""
        if self.least > limit:
            return mpq(0)
        return self._bernstein(self.centre - limit, rate)

    def margin(self, rarity: int) -> mpq:
        """A distance from the centre beyond which the bounds fall to about e^-rarity."""
        linear = self.reach * rarity / 3
        return self.drift + linear + isqrt((linear**2 + 2 * self.variance * rarity) // 1) + 1

    def _bernstein(self, distance: mpq, least_rate: mpq) -> mpq | None:
        """The mean of e^(theta (deviation - distance)), at the best theta >= least_rate."""
        excess = max(distance - self.drift, mpq(0))
        spread = self.variance + self.reach * excess / 3
        theta = max(excess / spread if spread else mpq(0), least_rate)
        if theta * self.reach >= 3:
            return None
        quadratic = theta**2 * self.variance / (2 - 2 * theta * self.reach / 3)
        exponent = theta * (self.drift - distance) + quadratic
        if exponent > -_NEGLIGIBLE_EXPONENT:
            return None
        return exp_above(max(exponent, mpq(_NEGLIGIBLE_EXPONENT)))
