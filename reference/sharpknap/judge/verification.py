"""Judging one claim, by tightening a proved interval until it lies on one side of the tolerance."""

from collections.abc import Iterator
from dataclasses import dataclass

from sharpknap.judge.claims import Claim, Tolerance, Verdict
from sharpknap.judge.coarse import coarse_interval
from sharpknap.judge.counter_output import read_claim
from sharpknap.methods.plans import tightest
from sharpknap.methods.request import Request, meter_for
from sharpknap.model.answers import Answer
from sharpknap.model.errors import SharpknapError
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import STEPS_PER_SECOND, Meter, Progress
from sharpknap.model.numbers import Number, non_negative
from sharpknap.model.problems import Problem, Table, require_problem
from sharpknap.oracle.counting import answer_to

_QUICK_STEPS = STEPS_PER_SECOND // 4
"""An exact count this cheap is made whatever the claim, since people like to see the truth."""
_MANY_ITEMS = 10_000
"""With more items, even estimating that count takes a moment."""
_SPECULATION_SHARE = 24
"""Intervals that only a lucky claim would be decided by get this fraction of the work limit."""
_DOUBLE_DIGITS = 15


@dataclass(frozen=True)
class Verification:
    """The `verdict` on a claim, the proved `interval` behind it, and the `reason` in words.

    It is true only if the claim holds, so `assert verify(...)` does what it seems to.
    """

    verdict: Verdict
    claim: str
    interval: Answer
    reason: str

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    @property
    def lower(self) -> mpz | mpq:
        """The truth is at least this."""
        return self.interval.lower

    @property
    def upper(self) -> mpz | mpq:
        """The truth is at most this."""
        return self.interval.upper

    def to_json(self) -> dict[str, object]:
        """The verdict as `verify --json` prints it."""
        judged = {"verdict": self.verdict, "claim": self.claim}
        return judged | self.interval.to_json() | {"reason": self.reason}


def verify(
    problem: Problem,
    claim: Number,
    *,
    eps: Number = 0,
    two_sided: bool = False,
    max_work: Number | None = None,
    max_memory: int | str | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Judge truth <= claim <= (1 + eps) * truth; if `two_sided`, from truth / (1 + eps) up.

    The claim is a number, or the text that a counter printed. The verdict is `undecided` when no
    interval within `max_work` and `max_memory` settles it.

    >>> from sharpknap import Knapsack
    >>> problem = Knapsack([3, 5, 7], 10)
    >>> verify(problem, 6).verdict, verify(problem, "s mc 7").verdict
    ('holds', 'refuted')
    >>> verify(problem, 9, eps="1/2").verdict, verify(problem, "9.001", eps="1/2").verdict
    ('holds', 'refuted')
    """
    problem, tolerance = require_problem(problem), tolerance_for(eps, two_sided)
    try:
        claimed = read_claim(claim)
    except SharpknapError as error:
        raise error.within("claim") from None
    return judge(problem, claimed, tolerance, meter_for(max_work, max_memory, progress))


def tolerance_for(eps: Number, two_sided: bool) -> Tolerance:
    """Read a caller's arguments."""
    return Tolerance(non_negative(eps, "eps"), bool(two_sided))


def judge(problem: Problem, claim: Claim, tolerance: Tolerance, meter: Meter) -> Verification:
    """`verify`, once its arguments are read."""
    if problem.quantity == "count":
        claim = claim.of_a_count()
    search = _Search(problem, meter)
    for interval in search.intervals(tolerance.eps):
        verdict = tolerance.judge(claim, interval)
        if verdict != "undecided" or interval.exact:
            break
    return Verification(verdict, str(claim), interval, _reason(verdict, claim, tolerance, interval))


class _Search:
    """Ever tighter intervals for one problem, in the order that is likely to decide soonest."""

    def __init__(self, problem: Problem, meter: Meter) -> None:
        self._problem, self._meter = problem, meter
        self._best = coarse_interval(problem)

    def intervals(self, eps: mpq) -> Iterator[Answer]:
        meter = self._meter
        if not isinstance(self._problem, Table) and self._problem.n > _MANY_ITEMS:
            yield self._best
        self._tighten(mpq(0), meter.share(_QUICK_STEPS))
        yield self._best
        self._tighten(mpq(1), meter.share(meter.steps // 2))
        yield self._best
        # A claim that is far off falls to a wide interval, long before it could be proved.
        speculation = meter.share(meter.steps // _SPECULATION_SHARE)
        yield from self._narrow(eps / 4, speculation)
        if eps > 0:
            # These decide every claim that is not near the edge, so they may take all the work.
            for width in (eps, eps / 4, eps / 16):
                if not self._tighten(width, meter):
                    break
                yield self._best
            yield from self._narrow(mpq(0), speculation)
        self._tighten(mpq(0), meter)
        yield self._best

    def _narrow(self, goal: mpq, meter: Meter) -> Iterator[Answer]:
        """Intervals each a few times narrower than the last, down to 1 + goal."""
        while not self._best.within(goal):
            sharpness = self._best.lower // (self._best.upper - self._best.lower)
            if not self._tighten(max(mpq(1, 2 << sharpness.bit_length()), goal), meter):
                return
            yield self._best

    def _tighten(self, eps: mpq, meter: Meter) -> bool:
        """Try for an interval within 1 + eps. Even a refusal may have proved something."""
        if not self._best.within(eps):
            request = Request(eps, meter=meter)
            try:
                proved: Answer | None = answer_to(self._problem, request)
            except LimitError as error:
                proved = error.best
            if proved is not None:
                self._best = tightest([proved, self._best])
        return self._best.within(eps)


def _reason(verdict: Verdict, claim: Claim, tolerance: Tolerance, interval: Answer) -> str:
    if verdict == "holds":
        return str(tolerance)
    least, greatest = tolerance.truths(claim)
    if verdict == "refuted":
        if least <= interval.upper and greatest >= interval.lower:
            return f"no whole number meets {tolerance}"
        side = "high" if least > interval.upper else "low"
        return f"too {side} for {tolerance}{_rounding_hint(claim, interval)}"
    if interval.exact:
        return "the logarithm has too few digits to tell; print the count itself, or raise --eps"
    if tolerance.eps == 0:
        return (
            "the claim lies in the interval, and only an exact count could prove it; "
            "give --eps and --two-sided, or raise --max-work"
        )
    return (
        f"the interval reaches across the edge of {tolerance}; raise --max-work or --eps"
        + ", or give --two-sided" * (not tolerance.two_sided)
    )


def _rounding_hint(claim: Claim, interval: Answer) -> str:
    if (
        not interval.exact
        or abs(claim.least - interval.lower) * 10**_DOUBLE_DIGITS > interval.lower
    ):
        return ""
    return f"; they agree to {_DOUBLE_DIGITS} digits, as if rounded to floating point"
