"""Carrying on with a proved interval as an ordinary number. No bound depends on these."""

import math

from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.notation import decimal


class Estimate:
    """The middle of the bounds `lower` and `upper`, at any magnitude."""

    lower: int | mpz | mpq
    upper: int | mpz | mpq

    @property
    def exact(self) -> bool:
        """Whether the two bounds are equal."""
        return self.lower == self.upper

    def __float__(self) -> float:
        """The nearest float, which is infinite past 2^1024 and 0.0 below 2^-1074."""
        middle = self._middle
        try:
            return int(middle.numerator) / int(middle.denominator)
        except OverflowError:
            return math.inf if middle > 0 else -math.inf

    def log(self, base: float = math.e) -> float:
        """The logarithm, also where the float overflows or underflows; -inf for 0."""
        return natural_log(self._middle) / math.log(base)

    def decimal(self, digits: int = 6) -> str:
        """Rounded to that many significant digits, in a form that `Decimal` reads."""
        middle = self._middle
        down, up = (decimal(middle, digits, round_up=up) for up in (False, True))
        return down if abs(middle - mpq(down)) <= abs(mpq(up) - middle) else up

    @property
    def _middle(self) -> mpq:
        return (mpq(self.lower) + self.upper) / 2


def natural_log(value: mpq) -> float:
    """Accurate also next to 1, and beyond the range of a float."""
    if value == 0:
        return -math.inf
    if mpq(1, 2) < value < 2:
        return math.log1p(int((value - 1).numerator) / int(value.denominator))
    twos = value.numerator.bit_length() - value.denominator.bit_length()
    scaled = value / mpq(2) ** twos
    return math.log(int(scaled.numerator) / int(scaled.denominator)) + twos * math.log(2)
