"""Splitting a problem into cases, where its sums lie in a few clusters that no method can resolve.

Most cases are settled at sight, since all or none of their points meet the condition.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from sharpknap.methods.forms import Forms
from sharpknap.model.gmp import bincoef, mpq
from sharpknap.model.limits import MAX_PROBLEM_BITS
from sharpknap.model.lists import zipped
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.notation import bit_size
from sharpknap.model.numbers import Exact, product
from sharpknap.model.problems import Knapsack, Relation
from sharpknap.model.system import Row, System, Variable
from sharpknap.oracle.restating import OneSum, contribution, without

_MOST_CASES = 16
_MOST_VALUES = 1000
"""Of one giant, over all its copies."""
_GIANT = 8
"""A giant weighs this many times the root of the sum of squares of all that is lighter."""
_NEARLY = 16
"""Weights are nearly equal if they differ by this fraction of the least."""


@dataclass(frozen=True)
class Split:
    """The answer is `settled`, plus each case's factor times the answer to its problem.

    The cases come to no more than `unsettled` together.
    """

    name: str
    settled: mpq
    cases: Sequence[tuple[mpq, OneSum]]
    unsettled: mpq


def split_of(forms: Forms, meter: Meter) -> Split | None:
    """A split with few cases, if the problem has one of the two shapes."""
    problem, search = forms.problem, Cost(3 * forms.size)
    if not isinstance(problem, OneSum) or not meter.fits(search):
        return None
    meter.spend(search, "simplifying")
    if forms.system is None or len(forms.system.rows) > 1:
        return None
    return _by_giants(problem, forms.system) or _by_cardinality(forms)


def _by_giants(problem: OneSum, system: System) -> Split | None:
    """A case for each sum of the giants that leaves the condition open.

    A giant that no solution can take, or whose absence settles it, adds no case. So big-M
    coefficients act as if they had been tightened, however many there are.
    """
    variables = system.variables
    order = sorted(range(len(variables)), key=lambda i: variables[i].weights[0], reverse=True)
    squares, found = sum(_reach(v) ** 2 * v.copies for v in variables), None
    for giants, (settled, cases) in enumerate(_branchings(problem, system, order), 1):
        lightest = variables[order[giants - 1]]
        squares -= _reach(lightest) ** 2 * lightest.copies
        if lightest.weights[0] ** 2 > _GIANT**2 * squares > 0:
            found = giants, settled, cases
    if found is None:
        return None
    giants, settled, cases = found
    if (dwarfs := _total_mass([variables[i] for i in order[giants:]])) is None:
        return None
    fixed = [i for i in order[:giants] for _ in range(variables[i].copies)]
    problems = [(mass, without(problem, fixed, paid)) for (_, paid), mass in cases.items()]
    return Split("giants", settled * dwarfs, problems, sum(cases.values(), mpq(0)) * dwarfs)


def _branchings(
    problem: OneSum, system: System, order: Sequence[int]
) -> Iterator[tuple[mpq, dict[tuple[int, Exact], mpq]]]:
    """After each further item, while the cases are few: the mass of the choices that are sure to
    meet the condition, and that of each open sum, which is given as in the system and as stated.
    """
    [row], rest = system.rows, sum(_reach(v) * v.copies for v in system.variables)
    settled = mpq(0)
    cases: dict[tuple[int, Exact], mpq] = {(0, 0): mpq(1)}
    for index in order:
        variable = system.variables[index]
        if not variable.weights[0] or variable.size * variable.copies > _MOST_VALUES:
            return
        for _ in range(variable.copies):
            before, cases = cases, defaultdict(mpq)
            settled, rest = settled * variable.total, rest - _reach(variable)
            for k, value in enumerate(variable.values):
                adds = contribution(problem, index, system.stated(index, value))
                for (total, paid), mass in before.items():
                    total += variable.weights[0] * value
                    if _all_meet(row, total, total + rest):
                        settled += mass * variable.mass(k)
                    elif _some_may_meet(row, total, total + rest):
                        cases[total, paid + adds] += mass * variable.mass(k)
            if len(cases) > _MOST_CASES:
                return
        yield settled, cases
        if not cases:
            return


def _by_cardinality(forms: Forms) -> Split | None:
    """A case for each number of ones at which the lightest items fit and the heaviest do not."""
    problem = forms.problem
    if not isinstance(problem, Knapsack) or (problem.bounds, problem.source) != (None, None):
        return None
    normal, n, least = forms.knapsack, problem.n, min(forms.knapsack.weights, default=0)
    if not least or _NEARLY * (max(normal.weights) - least) > least:
        return None
    row = Row(normal.capacity if normal.equality else None, normal.capacity)
    ascending = sorted(normal.weights)
    sums = list(zipped(accumulate(ascending, initial=0), accumulate(ascending[::-1], initial=0)))
    sure = [ones for ones, ends in enumerate(sums) if _all_meet(row, *ends)]
    possible = [ones for ones, ends in enumerate(sums) if _some_may_meet(row, *ends)]
    open_ones = sorted(set(possible) - set(sure))
    if len(open_ones) > _MOST_CASES // 4 or n * len(sure) > MAX_PROBLEM_BITS:
        return None
    excess = [a - least for a in normal.weights]
    relation: Relation = "=" if normal.equality else "<="
    cases = [
        (mpq(1), Knapsack(excess, row.high - least * ones, relation=relation, cardinality=ones))
        for ones in open_ones
    ]
    return Split("cardinality", _strings(n, sure), cases, _strings(n, open_ones))


def _strings(n: int, ones: Sequence[int]) -> mpq:
    """The bit strings with any of these consecutive numbers of ones."""
    total, each = mpq(0), bincoef(n, ones[0] if ones else 0)
    for k in ones:
        total, each = total + each, each * (n - k) // (k + 1)
    return total


def _all_meet(row: Row, least: int, most: int) -> bool:
    return (row.low is None or row.low <= least) and most <= row.high


def _some_may_meet(row: Row, least: int, most: int) -> bool:
    return (row.low is None or row.low <= most) and least <= row.high


def _reach(variable: Variable) -> int:
    return variable.weights[0] * variable.values[-1]


def _total_mass(variables: Sequence[Variable]) -> mpq | None:
    """`None` if it is too long to write down."""
    factors = [(total, v.copies) for v in variables if (total := v.total) != 1]
    if sum(bit_size(total) * copies for total, copies in factors) > MAX_PROBLEM_BITS >> 6:
        return None
    powers = [total**copies for total, copies in factors]
    return mpq(product(m.numerator for m in powers), product(m.denominator for m in powers))
