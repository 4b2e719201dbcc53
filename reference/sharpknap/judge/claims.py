"""What a counter claims, and the tolerance by which it is judged."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from sharpknap.judge.logarithms import power_of_ten
from sharpknap.model.answers import Answer
from sharpknap.model.errors import InputError
from sharpknap.model.gmp import mpq
from sharpknap.model.limits import LimitError
from sharpknap.model.notation import brief, quoted, text
from sharpknap.model.numbers import rational

Verdict: TypeAlias = Literal["holds", "refuted", "undecided"]

EXIT_STATUS: dict[Verdict, int] = {"holds": 0, "refuted": 1, "undecided": 3}

MAX_CLAIM_DIGITS = 10_000_000
"""Decimal digits in a claim, once its exponent is written out."""

_DOUBLE_NOISE = mpq(1, 1 << 48)
_DEFAULT_DIGITS = 6


@dataclass(frozen=True)
class Claim:
    """A number between `least` and `most`. They differ only if it was given as a `logarithm`.

    `whole` says that if the quantity is a count, the number behind that logarithm is an integer.
    """

    least: mpq
    most: mpq
    logarithm: str | None = None
    whole: bool = False

    def __str__(self) -> str:
        return text(self.least) if self.logarithm is None else self.logarithm

    @property
    def brief(self) -> str:
        """The claim for a message."""
        return brief(self.least) if self.logarithm is None else self.logarithm

    def of_a_count(self) -> "Claim":
        """Only the integers among the possible values, where the counter meant an integer."""
        least, most = mpq(-(-self.least // 1)), mpq(self.most // 1)
        return Claim(least, most, self.logarithm) if self.whole and least <= most else self


def number_claim(value: object) -> Claim:
    """The claim of exactly this number."""
    number = rational(value, max_digits=MAX_CLAIM_DIGITS)
    return Claim(number, number)


def logarithm_claim(written: str, *, negative: bool = False, whole: bool = True) -> Claim:
    """The claim of any number whose logarithm may have been printed like this.

    >>> claim = logarithm_claim("1.342422680822206").of_a_count()
    >>> claim.least, claim.most
    (mpq(22,1), mpq(22,1))
    """
    if written.lower() in ("-inf", "-infinity"):
        return number_claim(0)
    if "/" in written:
        raise InputError(f"expected a logarithm in decimals, found {quoted(written)}")
    value = rational(written)
    mantissa, _, exponent = written.lower().partition("e")
    slack = mpq(10) ** (rational(exponent or 0).numerator - len(mantissa.partition(".")[2]))
    if value.denominator == 1:  # C and C++ print six digits, but drop the zeros that end them
        slack = min(slack, mpq(10) ** (len(text(abs(value))) - _DEFAULT_DIGITS))
    # However many digits are shown, they were most likely worked out in a double.
    slack += (1 + abs(value)) * _DOUBLE_NOISE
    if abs(value) + slack > MAX_CLAIM_DIGITS:
        raise LimitError(f"the claim is past the limit of {MAX_CLAIM_DIGITS:,} digits")
    least = power_of_ten(value - slack, round_up=False)
    most = power_of_ten(value + slack, round_up=True)
    if negative:
        return Claim(-most, -least, f"-10^{written}", whole)
    return Claim(least, most, f"10^{written}", whole)


@dataclass(frozen=True)
class Tolerance:
    """truth <= claim <= (1 + eps) * truth; if `two_sided`, the claim may be that much too low."""

    eps: mpq
    two_sided: bool = False

    def __str__(self) -> str:
        if self.eps == 0:
            return "claim = truth"
        factor = f"(1 + {brief(self.eps)})"
        return f"truth{f' / {factor}' * self.two_sided} <= claim <= {factor} * truth"

    def truths(self, claim: Claim) -> tuple[mpq, mpq]:
        """The least and the greatest truth for which the claim might hold."""
        return self._least_truth(claim.least), self._greatest_truth(claim.most)

    def judge(self, claim: Claim, interval: Answer) -> Verdict:
        """The verdict that is right wherever in the interval the truth lies."""
        least, greatest = self.truths(claim)
        least, greatest = max(least, mpq(interval.lower)), min(greatest, mpq(interval.upper))
        if least > (greatest // 1 if interval.quantity == "count" else greatest):
            return "refuted"
        high_enough = interval.upper <= self._greatest_truth(claim.least)
        low_enough = interval.lower >= self._least_truth(claim.most)
        return "holds" if high_enough and low_enough else "undecided"

    def _least_truth(self, claimed: mpq) -> mpq:
        return claimed / (1 + self.eps)

    def _greatest_truth(self, claimed: mpq) -> mpq:
        return claimed * (1 + self.eps) if self.two_sided else claimed
