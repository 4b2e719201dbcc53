"""A system of independent items, restated so that it is cheaper to count."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import repeat
from math import gcd

from sharpknap.methods.forms import Forms
from sharpknap.model.gmp import bincoef, mpq, mpz
from sharpknap.model.lists import zipped
from sharpknap.model.numbers import product
from sharpknap.model.system import Row, System, Variable, knapsack_system


@dataclass(frozen=True)
class Reduced(System):
    """Each value fits by itself and each row is within reach. The last was divided by `unit`."""

    unit: int


def system_of(forms: Forms) -> System:
    """The system, or for a source of dependent bits, the plain bits that it speaks of."""
    return forms.system or knapsack_system(forms.knapsack, None)


def outcomes(variable: Variable) -> Iterable[tuple[int, int]]:
    """Each value of one copy, with its mass."""
    return zip(variable.values, variable.masses or repeat(1), strict=False)


def is_gapless(variable: Variable) -> bool:
    """Whether its values are all the integers from 0 to a bound."""
    return isinstance(variable.values, range)


def is_plain(variable: Variable) -> bool:
    """Whether it has neither gaps nor masses."""
    return variable.masses is None and is_gapless(variable)


def total(variable: Variable) -> int:
    """The mass of all the values of one copy, times its denominator."""
    return variable.size if variable.masses is None else sum(variable.masses)


def power(base: int, exponent: int) -> mpz:
    """A whole power, which the types of `mpz` cannot promise."""
    return (mpq(base) ** exponent).numerator


def total_mass(variables: Iterable[Variable]) -> mpz:
    """The mass of all choices."""
    return product(power(mass, v.copies) for v in variables if (mass := total(v)) > 1)


def denominator(variables: Iterable[Variable]) -> mpz:
    """What a mass of choices is divided by."""
    return product(power(v.denominator, v.copies) for v in variables if v.denominator > 1)


def cardinality(system: System) -> int | None:
    """The number of ones, if a first row asks for one."""
    return system.rows[0].low if len(system.rows) > 1 else None


def span(variables: Sequence[Variable], row: int = -1) -> tuple[int, int]:
    """The least and the greatest sum of a row."""
    reaches = [v.weights[row] * v.values[-1] * v.copies for v in variables]
    least = sum([reach for reach in reaches if reach < 0])
    return least, sum(reaches) - least


def rooms(system: System) -> list[int]:
    """For each row, how far its upper end lies above its least sum."""
    return [row.high - span(system.variables, j)[0] for j, row in enumerate(system.rows)]


def extremes(system: System) -> tuple[int, int]:
    """The span of the last row, among the choices that have the cardinality."""
    if (r := cardinality(system)) is None:
        return span(system.variables)
    weights = sorted([v.weights[-1] for v in system.variables if v.values[-1]])
    return sum(weights[:r]), sum(weights[max(len(weights) - r, 0) :])


def everything(system: System) -> mpz:
    """The mass of the choices that have the cardinality, whatever their sum."""
    if (r := cardinality(system)) is None:
        return total_mass(system.variables)
    return bincoef(span(system.variables, 0)[1], r)


def with_last_row(system: System, row: Row) -> System:
    """The same items under another condition."""
    return System(system.variables, (*system.rows[:-1], row), system.stated)


def reduced(system: System) -> Reduced | None:
    """Drop the values that cannot fit, and each row's common factor. `None` if plainly empty.

    >>> bits = [Variable((a,), range(2)) for a in (10, 20, 1001)]
    >>> small = reduced(System(bits, (Row(None, 25),), max))
    >>> [v.weights for v in small.variables], small.rows
    ([(1,), (2,), (0,)], (Row(low=None, high=2),))
    """
    variables, rows, units = system.variables, [], []
    for j, row in enumerate(system.rows):
        room = row.high - (span(variables, j)[0] if len(system.rows) > 1 else 0)
        if room < 0:
            return None
        variables = [
            v if (top := v.values[-1]) and v.weights[j] * top <= room else _cut(v, j, room)
            for v in variables
        ]
    for j, (low, high) in enumerate(system.rows):
        fitting = System(variables, system.rows, system.stated)
        least, most = span(variables, j) if j + 1 < len(system.rows) else extremes(fitting)
        units.append(unit := gcd(*[v.weights[j] for v in variables]) or 1)
        first, last = -(-max(least, least if low is None else low) // unit), min(high, most) // unit
        if first > last:
            return None
        rows.append(Row(first if first * unit > least else None, last))
    if max(units) > 1:
        variables = [
            Variable(tuple([a // unit for a, unit in zipped(v.weights, units)]), *v[1:])
            for v in variables
        ]
    return Reduced(variables, tuple(rows), system.stated, units[-1])


def _cut(variable: Variable, row: int, room: int) -> Variable:
    """Only the values that leave room in this row. With none but 0, the weights do not matter."""
    weights, values, masses, *rest = variable
    top = min(room // weights[row], values[-1]) if weights[row] > 0 else values[-1]
    kept = top + 1 if isinstance(values, range) else sum(value <= top for value in values)
    values = range(kept) if values[kept - 1] == kept - 1 else values[:kept]
    weights = weights if kept > 1 else (0,) * len(weights)
    return Variable(weights, values, masses and masses[:kept], *rest)


def widest_row_last(system: System) -> System:
    """A walk packs its last row into one number and lists the others, so the widest goes there."""
    rows, variables = system.rows, system.variables
    if len(rows) == 1 or cardinality(system) is not None:
        return system
    order = sorted(range(len(rows)), key=rooms(system).__getitem__)
    moved = [Variable(tuple([v.weights[j] for j in order]), *v[1:]) for v in variables]
    return System(moved, tuple(rows[j] for j in order), system.stated)


def is_nearer_the_top(system: System) -> bool:
    """Whether `reflected` gives smaller sums. Several constraints are never reflected."""
    low, high = system.rows[-1]
    single = len(system.rows) == 1 or cardinality(system) is not None
    return single and high + (high if low is None else low) > sum(extremes(system))


def reflected(system: System) -> System:
    """Each value measured down from the largest. With one end only, this asks for all the rest."""
    rows = []
    for j, (low, high) in enumerate(system.rows):
        most = span(system.variables, j)[1]
        rows.append(Row(None, most - high - 1) if low is None else Row(most - high, most - low))
    variables = system.variables
    return System(
        [turned(v) for v in variables],
        tuple(rows),
        lambda i, y: system.stated(i, variables[i].values[-1] - y),
    )


def turned(variable: Variable) -> Variable:
    """One variable of the reflected system."""
    weights, values, masses, *rest = variable
    if not isinstance(values, range):
        values = tuple([values[-1] - value for value in reversed(values)])
    elif masses is None:
        return variable
    return Variable(weights, values, masses and masses[::-1], *rest)


def sheared(system: System, shear: int) -> System:
    """Under a cardinality, taking the same amount off every weight leaves the same solutions."""
    (_, r), (low, high) = system.rows
    variables = [
        v._replace(weights=(one, a - shear * one))
        for v in system.variables
        for one, a in [v.weights]
    ]
    row = Row(None if low is None else low - shear * r, high - shear * r)
    return System(variables, (system.rows[0], row), system.stated)


def grouped(variables: Iterable[Variable]) -> list[Variable]:
    """Equal variables as copies of one, heaviest first."""
    counted = Counter(variables).items()
    groups = [v if times == 1 else v._replace(copies=v.copies * times) for v, times in counted]
    return sorted(groups, key=lambda v: v.weights[0] * v.values[-1], reverse=True)
