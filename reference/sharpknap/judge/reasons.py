"""A verdict on one claim in words, with hints at the usual causes."""

from collections.abc import Sequence
from contextlib import suppress

from sharpknap.judge.claims import BASES, READINGS, Claim, Reading, Tolerance, Verdict, bare_claim
from sharpknap.model.answers import Answer
from sharpknap.model.errors import SharpknapError
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.notation import bit_size, brief, decimal, scientific, text
from sharpknap.model.numbers import rational
from sharpknap.model.problems import Problem

_DOUBLE_DIGITS = 15
_LEAST_DOUBLE = mpq(1, 1 << 1022)
_ROUGHLY = mpq(1, 10**4)
_SHOWN_IN_FULL = 100


def reason_for(verdict: Verdict, claim: Claim, tolerance: Tolerance, interval: Answer) -> str:
    """Why the claim got this verdict, or what would decide it."""
    if verdict == "holds":
        return str(tolerance)
    if not claim.finite:
        return f"{claim} is never the answer; look for an overflow, as of a double past 2^1024"
    least, greatest = tolerance.truths(claim)
    if verdict == "refuted":
        if least <= interval.upper and greatest >= interval.lower:
            return f"no whole number meets {tolerance}"
        side = "high" if least > interval.upper else "low"
        return f"too {side} for {tolerance}{_floating_point_hint(claim, interval)}"
    if interval.exact:
        return (
            "the logarithm has too few digits to tell; print the count itself, or raise --eps"
            + " and give --two-sided" * (not tolerance.two_sided)
        )
    if tolerance.eps == 0:
        return (
            "the claim lies in the interval, and only an exact count could prove it; "
            "give --eps and --two-sided, or raise --max-work"
        )
    return (
        f"the interval reaches across the edge of {tolerance}; raise --max-work or --eps"
        + ", or give --two-sided" * (not tolerance.two_sided)
    )


def fitting_readings(
    problem: Problem, claim: Claim, tolerance: Tolerance, interval: Answer
) -> tuple[Reading, ...]:
    """The other readings under which a bare number is about right."""
    if claim.reading is None or not interval.within(mpq(1)):
        return ()
    rough, fitting = Tolerance(tolerance.eps + _ROUGHLY, two_sided=True), []
    for reading in READINGS:
        with suppress(SharpknapError):
            if reading != claim.reading and _may_be_read_as(reading, claim, interval):
                other = bare_claim(claim.written, reading).about(problem)
                fitting += [reading] * (rough.judge(other, interval) != "refuted")
    return tuple(fitting)


def reading_hint(readings: Sequence[Reading]) -> str:
    """The end of a reason."""
    return f"; it would fit --answer {' or '.join(readings)}" if readings else ""


def ratio_in_words(claim: Claim, interval: Answer) -> str | None:
    """Claim / truth, if both are positive. Near 1, the difference is what tells.

    >>> truth = Answer("count", mpz(10**9), mpz(10**9), "exact")
    >>> ratio_in_words(bare_claim(10**9 + 35, "count"), truth)
    '1 + 3.5e-8'
    """
    if claim.least <= 0 or interval.lower == 0:
        return None
    low, high = _ratio(claim.least / interval.upper), _ratio(claim.most / interval.lower)
    return low if low == high else f"from {low} to {high}"


def truth_in_words(interval: Answer) -> str:
    """Both bounds, rounded outwards if they are long, or the one value."""
    if interval.exact:
        return shortened(text(interval.lower), interval.lower)
    if brief(interval.upper) == text(interval.upper):
        return f"from {text(interval.lower)} to {text(interval.upper)}"
    return f"from {scientific(interval.lower)} to {scientific(interval.upper, round_up=True)}"


def shortened(written: str, value: mpz | mpq | None = None) -> str:
    """A number as it was written; of a long one, both ends and its magnitude."""
    if len(written) <= _SHOWN_IN_FULL:
        return written
    with suppress(SharpknapError):
        value = rational(written) if value is None else value
    magnitude = "" if value is None else f", about {scientific(value)}"
    return f"{written[:24]}...{written[-12:]} ({len(written):,} characters{magnitude})"


def _may_be_read_as(reading: Reading, claim: Claim, interval: Answer) -> bool:
    """A large number is not raised to a power that could not possibly fit."""
    if reading not in BASES or (claim.written or "").lower() == "-inf":
        return True
    return abs(rational(claim.written)) <= 2 * bit_size(interval.upper)


def _ratio(ratio: mpq) -> str:
    if 0 < abs(ratio - 1) < _ROUGHLY:
        return f"1 {'+' if ratio > 1 else '-'} {decimal(abs(ratio - 1), 2)}"
    return decimal(ratio)


def _floating_point_hint(claim: Claim, interval: Answer) -> str:
    if claim.most == 0 and 0 < interval.upper < _LEAST_DOUBLE:
        return "; the truth is below the least double, so look for an underflow"
    if interval.exact and abs(claim.least - interval.lower) * 10**_DOUBLE_DIGITS <= interval.lower:
        return f"; they agree to {_DOUBLE_DIGITS} digits, as if rounded to floating point"
    return ""
