"""Ways to answer a problem, each with its estimated cost, and trying them in turn."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from sharpknap.model.answers import Answer
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import STEPS_PER_SECOND, Cost, Meter

T = TypeVar("T")
U = TypeVar("U")

_OPTIMISM = 50
"""A plan whose estimate is only an upper bound is tried within this factor of fitting."""
_PROBE_SHARE = 80
"""The others get this fraction of the work limit, in case the problem has hidden structure."""
_WORTH_PROBING = 20 * STEPS_PER_SECOND


@dataclass(frozen=True)
class Plan(Generic[T]):
    """A `metered` plan charges the meter as it goes, and is stopped by it; others pay up front.

    A `pessimistic` one is metered, and may finish far below its estimate.
    """

    name: str
    cost: Cost
    run: Callable[[Meter], T]
    metered: bool = False
    pessimistic: bool = False

    def execute(self, meter: Meter) -> T:
        """Run within the meter's limits."""
        if not (self.metered or self.pessimistic):
            meter.spend(self.cost, self.name)
        return self.run(meter)


def followed(plan: Plan[T], finish: Callable[[T, Meter], U]) -> Plan[U]:
    """The same plan, with one more thing done to its result."""

    def run(meter: Meter) -> U:
        return finish(plan.run(meter), meter)

    return Plan(plan.name, plan.cost, run, plan.metered, plan.pessimistic)


def first_to_finish(
    plans: Sequence[Plan[T]], meter: Meter, advice: str, earlier: Sequence[LimitError] = ()
) -> T:
    """The result of the first plan that finishes.

    A refusal carries the best interval that was proved, also by the `earlier` failures.
    """
    failures, causes = list(earlier), []
    for plan, steps, in_earnest in _attempts(plans, meter):
        try:
            return plan.execute(meter.share(steps))
        except LimitError as error:
            failures.append(error.detached())
            causes += [error.cause] * in_earnest
    if plans and not causes:
        cause = meter.shortfall(plans[0].cost, plans[0].name, advice)
    else:
        cause = (causes or [earlier[0].cause])[0]
        cause += f"; otherwise {advice}" * (advice not in cause)
    proved = [failure.best for failure in failures if failure.best is not None]
    raise LimitError(cause, best=tightest(proved) if proved else None)


def _attempts(plans: Sequence[Plan[T]], meter: Meter) -> Iterator[tuple[Plan[T], int, bool]]:
    """Each plan that may fit, in earnest. Before a long one, and at the end, short probes."""
    untried, probed = [plan for plan in plans if plan.pessimistic], False
    for plan in plans:
        if _worth_trying(plan, meter):
            untried = [other for other in untried if other is not plan]
            if plan.cost.steps > _WORTH_PROBING and not probed:
                probed = True
                yield from ((other, meter.steps // _PROBE_SHARE, False) for other in untried)
            yield plan, meter.remaining, True
    if not probed:
        yield from ((other, meter.steps // _PROBE_SHARE, False) for other in untried)


def _worth_trying(plan: Plan[T], meter: Meter) -> bool:
    factor = _OPTIMISM if plan.pessimistic else 1
    return meter.fits(Cost(plan.cost.steps // factor, plan.cost.memory // factor))


def tightest(answers: Sequence[Answer]) -> Answer:
    """The intersection of intervals that were all proved for one problem."""
    first = answers[0]
    lower, upper = first.lower, first.upper
    for answer in answers:
        lower = answer.lower if answer.lower > lower else lower
        upper = answer.upper if answer.upper < upper else upper
    return replace(first, lower=lower, upper=upper)
