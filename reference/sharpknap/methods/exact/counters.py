"""Every exact counter that applies to a problem, with its cost."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeAlias, TypeVar

from sharpknap.methods.exact import cost, restating
from sharpknap.methods.exact.dense import packed_sums
from sharpknap.methods.exact.dominance import count_by_dominance
from sharpknap.methods.exact.enumeration import count_by_enumeration
from sharpknap.methods.exact.halves import sorted_halves
from sharpknap.methods.exact.halving import count_by_halving
from sharpknap.methods.exact.polynomials import UpTo, merged, product_tree
from sharpknap.methods.exact.restating import Reduced, denominator, everything, reduced
from sharpknap.methods.exact.sparse import sparse_sums
from sharpknap.methods.exact.table_dp import count_tables_by_dp
from sharpknap.methods.exact.table_fractions import count_tables_by_fractions
from sharpknap.methods.exact.walks import walk_of
from sharpknap.methods.forms import Forms
from sharpknap.methods.plans import Plan
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.problems import Table
from sharpknap.model.system import Row, System, Variable
from sharpknap.model.table_shape import TableShape

T = TypeVar("T")
U = TypeVar("U")
Value: TypeAlias = mpz | mpq

_MOST_LISTED = 1000
"""The counters that take copies one by one are not offered for more items than this."""
_FEW_QUERIES = 30
"""For more queries than this, it pays to finish a product tree."""


class Tally(NamedTuple):
    """`up_to(t) / denominator` is the mass of the sums up to t. Each call takes `steps`."""

    up_to: UpTo
    denominator: mpz
    steps: int

    def at(self, t: int, meter: Meter) -> mpz:
        """`up_to(t)`, charged."""
        meter.spend(Cost(self.steps), "the exact count")
        return self.up_to(t)


class _Way(NamedTuple):
    """`build` gives the masses and their own denominator. A `sparse` one charges as it goes."""

    name: str
    estimate: cost.Estimate
    build: Callable[[Meter], tuple[UpTo, mpz]]
    sparse: bool = False


def counters_of(forms: Forms) -> list[Plan[Value]]:
    """Cheapest first. No two run the same algorithm."""
    problem = forms.problem
    if isinstance(problem, Table):
        return sorted(_table_counters(problem), key=lambda plan: plan.cost)
    found = masses(restating.system_of(forms), forms)
    found.append(
        Plan("enumeration", cost.enumeration(problem), lambda _: count_by_enumeration(problem))
    )
    return sorted(found, key=lambda plan: plan.cost)


def followed(plan: Plan[T], finish: Callable[[T, Meter], U]) -> Plan[U]:
    """The same plan, with one more thing done to its result."""

    def run(meter: Meter) -> U:
        return finish(plan.run(meter), meter)

    return Plan(plan.name, plan.cost, run, plan.metered, plan.pessimistic)


def _table_counters(table: Table) -> Iterator[Plan[Value]]:
    shape = TableShape.of(table)
    rows, columns = shape.rows, shape.columns
    if sum(rows) != sum(columns):
        yield Plan("unequal totals", Cost(0), lambda _: mpz(0))
    run = partial(count_tables_by_dp, rows, columns)
    yield Plan("dynamic programming", cost.table_dp(rows, columns), run, pessimistic=True)
    run = partial(count_tables_by_fractions, rows, columns)
    yield Plan("partial fractions", cost.table_fractions(rows, columns), run, metered=True)


def masses(stated: System, forms: Forms) -> list[Plan[Value]]:
    """The counters of a system, from its nearer tail; cheapest first."""
    if (system := reduced(restating.widest_row_last(stated))) is None:
        return [Plan("an unreachable capacity", Cost(0), lambda _: mpz(0))]
    variables, counted, found = system.variables, system, list[Plan[Value]]()

    def all_but(mass: mpz) -> mpq:
        return mpq(everything(system) - mass, denominator(variables))

    if forms.system and restating.is_nearer_the_top(system):
        if mirror := reduced(restating.reflected(system)):
            counted = mirror
        elif system.rows[-1].low is None:
            found.append(Plan("all choices", cost.scaling(variables), lambda _: all_but(mpz(0))))

    def value(tally: Tally, meter: Meter) -> Value:
        low, high = counted.rows[-1]
        mass = tally.at(high, meter) - (0 if low is None else tally.at(low - 1, meter))
        the_rest = counted is not system and system.rows[-1].low is None
        return all_but(mass) if the_rest else mpq(mass, tally.denominator)

    found += [followed(plan, value) for plan in tallies(counted, forms)]
    rows = len(system.rows)
    if rows > 1 and not restating.cardinality(system) and not any(v.masses for v in variables):

        def by_dominance(meter: Meter) -> Value:
            return mpq(count_by_dominance(system, meter), denominator(variables))

        found.append(
            Plan("meet in the middle", cost.dominance(system), by_dominance, pessimistic=True)
        )
    return sorted(found, key=lambda plan: plan.cost)


def tallies(system: Reduced, forms: Forms, queries: int = 0) -> list[Plan[Tally]]:
    """Tallies for the last row's two ends, or for about that many `queries` from 0 to its top."""
    low, high = system.rows[-1]
    asked = restating.with_last_row(system, Row(0, high)) if queries else system
    queries, weightless = queries or 1 + (low is not None), []
    if hopeless := cost.is_hopeless(system):
        ways = [_Way("sparse sums", cost.HOPELESS, partial(_sparsely, asked, forms, None), True)]
    elif forms.system and len(system.rows) == 1:
        weightless = [v for v in system.variables if not v.weights[0]]
        groups = restating.grouped(v for v in system.variables if v.weights[0])
        ways = list(_on_one_row(groups, asked, forms, queries))
    else:
        ways = list(_with_states(asked, forms))
    scaling = Cost(0) if hopeless else cost.scaling(system.variables)

    def plan(way: _Way) -> Plan[Tally]:
        steps, memory, asking = way.estimate
        building = Cost(scaling.steps + steps, scaling.memory + memory)

        def run(meter: Meter) -> Tally:
            meter.spend(scaling if way.sparse else building, "the exact count")
            (up_to, scale), factor = way.build(meter), restating.total_mass(weightless)
            return Tally(lambda t: up_to(t) * factor, scale * denominator(system.variables), asking)

        whole = Cost(building.steps + queries * asking, building.memory)
        return Plan(way.name, whole, run, metered=True, pessimistic=way.name == "sparse sums")

    return sorted(map(plan, ways), key=lambda plan: plan.cost)


def _on_one_row(
    groups: list[Variable], system: System, forms: Forms, queries: int
) -> Iterator[_Way]:
    capacity, one = system.rows[0].high, mpz(1)

    def sparsely(middle: int, meter: Meter) -> tuple[UpTo, mpz]:
        meter.spend(cost.merging(filter(_is_gapless, groups), capacity), "the exact count")
        steps = [merged(v, capacity) if _is_gapless(v) else v for v in groups]
        before = sum(v.copies for v in steps[:middle])
        return _sparsely(System(steps, system.rows, system.stated), forms, before, meter)

    whole = queries > _FEW_QUERIES
    estimate = cost.product_tree(groups, capacity, whole)
    yield _Way(
        "a product tree", estimate, lambda m: (product_tree(groups, capacity, whole, m), one)
    )
    lightest_first = System(groups[::-1], system.rows, system.stated)
    estimate = cost.packed(lightest_first.variables, capacity)
    yield _Way("packed sums", estimate, partial(_densely, lightest_first, forms))
    for name, middle in [("sparse sums", len(groups)), ("meet in the middle", cost.middle(groups))]:
        yield _Way(name, cost.sparse(groups, middle, capacity), partial(sparsely, middle), True)
    if sum(v.copies for v in groups) > _MOST_LISTED or any(v.masses for v in groups):
        return
    items = [v._replace(copies=1) for v in groups for _ in range(v.copies)]
    half = cost.middle(items)
    estimate = cost.sorted_halves(items, half, capacity)
    yield _Way("sorted halves", estimate, lambda _: (sorted_halves(items, half, capacity), one))
    if all(map(_is_gapless, items)):
        estimate = cost.halving(items, capacity)
        yield _Way("halving", estimate, lambda m: (partial(count_by_halving, items, m), one))


def _with_states(system: System, forms: Forms) -> Iterator[_Way]:
    shape = cost.shape(system, forms.problem)
    yield _Way("packed sums", cost.dense(shape), partial(_densely, system, forms))
    yield _Way("sparse sums", cost.walked(shape), partial(_sparsely, system, forms, None), True)
    if len(system.rows) == 1 or restating.cardinality(system):
        halves = partial(_sparsely, system, forms, len(shape.states) // 2)
        yield _Way("meet in the middle", cost.walked_halves(shape), halves, True)


def _densely(system: System, forms: Forms, meter: Meter) -> tuple[UpTo, mpz]:
    walk = walk_of(system, forms)
    return packed_sums(walk, meter), walk.denominator


def _sparsely(system: System, forms: Forms, middle: int | None, meter: Meter) -> tuple[UpTo, mpz]:
    meter.spend(cost.listing(system, forms.problem), "the exact count")
    walk = walk_of(system, forms)
    return sparse_sums(walk, walk.n if middle is None else middle, meter), walk.denominator


def _is_gapless(variable: Variable) -> bool:
    return isinstance(variable.values, range)
