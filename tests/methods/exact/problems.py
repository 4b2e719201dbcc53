"""Small sums, and the shorthand for systems that the tests of both folders use."""

from collections import Counter
from fractions import Fraction

from hypothesis import strategies as st

from sharpknap import Item, Sum
from sharpknap.methods.exact.restating import reduced, system_of
from sharpknap.methods.forms import Forms
from sharpknap.model.system import Row, System, Variable
from tests.support import strategies
from tests.support.branches import normalised, wanted_distribution
from tests.support.brute_force import choices
from tests.support.strategies import lists_of

_VALUES = st.integers(-2, 4) | st.integers(-30, 30) | st.fractions(-3, 3, max_denominator=3)
_MASSES = st.sampled_from([Fraction(1, 3), 2, 1, Fraction(5, 7), 0])
_CONDITIONS = [["at_most"], ["above"], ["at_least", "below"], ["exactly"], ["above", "at_most"]]


@st.composite
def sums(draw, most_items=3, conditions=_CONDITIONS):
    items = []
    for _ in range(draw(st.sampled_from([*range(most_items, -1, -1)]))):
        values = draw(lists_of(_VALUES, draw(st.sampled_from([3, 2, 1]))))
        masses = draw(st.none() | lists_of(_MASSES, len(values)))
        items.append(Item(values, masses, draw(st.sampled_from([2, 1, 1, 0]))))
    keys = draw(st.sampled_from(conditions))
    ends = [
        sum(draw(st.sampled_from(item.values)) for item in items for _ in range(item.copies))
        for _ in keys
    ]
    return Sum(items, **dict(zip(keys, sorted(ends), strict=True)))


KINDS = strategies.KINDS | {"sum": sums()}


def small_system(problem):
    return reduced(system_of(Forms(problem)))


def integer(*weights, bound=1, masses=None, denominator=1, copies=1):
    return Variable(weights, range(bound + 1), masses, denominator, copies)


def system(variables, *capacities, cardinality=None):
    first = [] if cardinality is None else [Row(cardinality, cardinality)]
    return System(variables, (*first, *(Row(None, b) for b in capacities)), lambda _, y: y)


def distribution_of(problem):
    if not isinstance(problem, Sum):
        return wanted_distribution(problem)
    masses = Counter()
    for values, mass in choices(problem):
        masses[values] += mass
    return normalised(masses)
