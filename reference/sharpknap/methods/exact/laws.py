"""Many questions from one tally: the mass of any range of sums, and the marginals of all items."""

from collections.abc import Callable
from dataclasses import astuple, replace
from functools import cache
from operator import add, sub
from typing import TypeAlias

from sharpknap.methods import Law, Marginals
from sharpknap.methods.exact import cost, restating
from sharpknap.methods.exact.counters import Tally, followed, tallies
from sharpknap.methods.exact.restating import everything, outcomes, reduced, total, with_last_row
from sharpknap.methods.forms import Forms
from sharpknap.methods.plans import Plan, first_to_finish
from sharpknap.methods.request import Request
from sharpknap.model.answers import Interval
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.lists import zipped
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.system import Row, System, Variable

_UpTo: TypeAlias = Callable[[int, Meter], mpz]
"""The mass of the sums up to a threshold, times the denominator."""

_QUERIES = 100
"""A law is built for about this many."""


def laws(forms: Forms, request: Request) -> list[Plan[Law]]:
    """One plan, which builds nothing until it is asked. Its estimate is for the median."""
    system = forms.system
    if system is None or (len(system.rows) > 1 and restating.cardinality(system) is None):
        return []
    middle = reduced(with_last_row(system, Row(None, sum(restating.extremes(system)) // 2)))
    estimate = tallies(middle, forms, _QUERIES)[0].cost if middle else Cost(0)
    return [Plan("the exact law", estimate, lambda m: _law(system, forms, m), pessimistic=True)]


def _law(system: System, forms: Forms, meter: Meter) -> Law:
    meter.spend(cost.scaling(system.variables), "the exact law")
    most, middle = restating.span(system.variables)[1], sum(restating.extremes(system)) // 2
    whole, denominator = everything(system), restating.denominator(system.variables)
    lower, upper = _Tail(system, forms), _Tail(restating.reflected(system), forms)

    def up_to(t: int, meter: Meter) -> mpz:
        if t <= lower.reach or (t <= middle and most - t - 1 > upper.reach):
            return lower.up_to(t, meter)
        return whole - upper.up_to(most - t - 1, meter)

    def law(low: int | None, high: int | None, meter: Meter) -> Interval:
        if low is not None and high is not None and low > high:
            return mpq(0), mpq(0)
        mass = whole if high is None else up_to(high, meter)
        exact = mpq(mass - (0 if low is None else up_to(low - 1, meter)), denominator)
        return exact, exact

    return law


class _Tail:
    """The masses of the sums up to `reach`, which grows as it is asked for more."""

    def __init__(self, system: System, forms: Forms) -> None:
        self._system, self._forms = system, forms
        self._least, self._most = restating.extremes(system)
        self._up_to: _UpTo = lambda t, meter: mpz(0)
        self.reach = self._least - 1

    def up_to(self, t: int, meter: Meter) -> mpz:
        if t > self.reach:
            # Growing at least twofold keeps all the tallies together within twice the last.
            beyond = max((t - self._least) * 9 // 8, 2 * (self.reach - self._least))
            reach = max(t, self._least + min(beyond, (self._most - self._least) * 9 // 16))
            meter.spend(Cost(5 * self._forms.size), "the exact law")
            plans = _anywhere(with_last_row(self._system, Row(None, reach)), self._forms, _QUERIES)
            self._up_to, self.reach = first_to_finish(plans, meter, ""), reach
        return self._up_to(t, meter)


def _anywhere(system: System, forms: Forms, queries: int) -> list[Plan[_UpTo]]:
    """Ways to serve every threshold up to the last row's upper end."""
    small = reduced(with_last_row(system, Row(None, system.rows[-1].high)))
    if small is None:
        return [Plan("an unreachable capacity", Cost(0), lambda _: lambda t, meter: mpz(0))]

    def unscaled(tally: Tally, _: Meter) -> _UpTo:
        top = small.rows[-1].high
        return lambda t, meter: mpz(0) if t < 0 else tally.at(min(t // small.unit, top), meter)

    return [followed(plan, unscaled) for plan in tallies(small, forms, queries)]


def marginals(forms: Forms, request: Request) -> list[Plan[Marginals]]:
    """For one row: each item is divided out of one shared tally, from the nearer tail."""
    if forms.system is None or len(forms.system.rows) > 1:
        return []
    mirrored = restating.is_nearer_the_top(forms.system)
    system = restating.reflected(forms.system) if mirrored else forms.system
    (low, high), distinct = system.rows[0], list(dict.fromkeys(system.variables))
    high = min(high, restating.span(system.variables)[1])
    dividing, queries = cost.division(system.variables, distinct, high, 1 + (low is not None))

    def divide(tally: _UpTo, meter: Meter) -> Marginals:
        meter.spend(dividing, "the exact count")
        up_to, found = cache(lambda t: tally(t, meter)), {}
        whole, denominator = everything(system), restating.denominator(system.variables)
        for v in meter.track(distinct, "dividing out items", len(distinct)):
            others = _without(v, up_to, high)
            if low is not None:
                others = list(map(sub, others, _without(v, up_to, min(low - 1, high))))
            elif mirrored:
                others = [whole // total(v) - mass for mass in others]
            shares = [mpq(m * rest, denominator) for (_, m), rest in zipped(outcomes(v), others)]
            found[v] = [(share, share) for share in (shares[::-1] if mirrored else shares)]
        return [found[v] for v in system.variables]

    return [
        replace(followed(p, divide), cost=Cost(*map(add, astuple(p.cost), astuple(dividing))))
        for p in _anywhere(system, forms, queries)
    ]


def _without(variable: Variable, up_to: Callable[[int], mpz], t: int) -> list[mpz]:
    """For each value y, the mass Q(t - weight * y) of the other items' sums up to there.

    With P for all the items, P(s) is the sum of mass * Q(s - weight * y), which is solved for Q(s)
    from below. For masses of 1 without gaps, P(s) - P(s - weight) has only two such terms.
    """
    (weight,), q = variable.weights, list[mpz]()
    if weight == 0 or t < 0:
        return [up_to(t) // total(variable)] * variable.size
    masses = [up_to(s) for s in range(t % weight, t + 1, weight)]
    if restating.is_plain(variable):
        masses, terms = list(map(sub, masses, [0, *masses])), [(0, 1), (variable.size, -1)]
    else:
        terms = list(outcomes(variable))
    (_, first), *later = terms
    for j, mass in enumerate(masses):
        q.append((mass - sum([share * q[j - y] for y, share in later if y <= j])) // first)
    return [q[-1 - y] if y < len(q) else mpz(0) for y in variable.values]
