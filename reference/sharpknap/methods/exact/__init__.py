"""The method `exact`: every exact counter that applies to a problem, with its cost."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from sharpknap.methods import Door
from sharpknap.methods.exact import cost as costs
from sharpknap.methods.exact import walks
from sharpknap.methods.exact.dense import count_dense
from sharpknap.methods.exact.dominance import count_by_dominance
from sharpknap.methods.exact.enumeration import count_by_enumeration
from sharpknap.methods.exact.halves import count_by_sorted_halves
from sharpknap.methods.exact.halving import count_by_halving
from sharpknap.methods.exact.items import Factor, denominator_of, factor_of, grouped, items_of
from sharpknap.methods.exact.packed import count_packed
from sharpknap.methods.exact.samplers import samplers
from sharpknap.methods.exact.sparse import count_halves, count_sparse
from sharpknap.methods.forms import Forms
from sharpknap.methods.plans import Plan, first_to_finish
from sharpknap.methods.request import Request
from sharpknap.methods.simplify import reduced, widest_row_last
from sharpknap.methods.sizes import count_bits, mass_bits, state_counts
from sharpknap.model.answers import Answer, LemmaReport, enclosure
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.normal import NormalKnapsack, normal_knapsack, normal_multi
from sharpknap.model.problems import Knapsack, MultiKnapsack, Problem, Table
from sharpknap.model.sources import ProductSource
from sharpknap.model.table_shape import TableShape

Value: TypeAlias = mpz | mpq


def count(problem: Problem, request: Request) -> Answer:
    """The exact answer, from the cheapest counter that finishes."""
    return first_to_finish(plans(Forms(problem), request), request.meter, DOOR.advice)


def plans(forms: Forms, request: Request) -> list[Plan[Answer]]:
    """The counters that apply, cheapest first. With `check`, a second one must agree."""
    problem, check = forms.problem, request.check
    found = [] if request.certify else counters(problem)

    def answer(counter: Plan[Value], meter: Meter) -> Answer:
        value = counter.run(meter)
        result = enclosure(problem, value, value, "exact", counter.name)
        others = [other for other in found if other is not counter]
        return replace(result, lemmas=(_agreement(value, others, meter),)) if check else result

    return [
        Plan(f"the exact count by {c.name}", c.cost, partial(answer, c), c.metered, c.pessimistic)
        for c in found
    ]


def counters(problem: Problem) -> list[Plan[Value]]:
    """The same counters, giving bare values. No two run the same algorithm on the same input."""
    if isinstance(problem, Table):
        found = _table_counters(problem)
    elif isinstance(problem, MultiKnapsack):
        found = _multi_counters(problem)
    else:
        found = _knapsack_counters(problem)
    return sorted(found, key=lambda plan: plan.cost)


def _knapsack_counters(problem: Knapsack) -> Iterator[Plan[Value]]:
    normal, source = reduced(normal_knapsack(problem)), problem.source
    yield _enumeration(problem, normal.bounds, 1)
    if normal.capacity < 0:
        yield Plan("an unreachable capacity", Cost(0), lambda _: mpz(0))
    elif problem.cardinality is not None:
        walk = partial(walks.cardinality_walk, normal, problem.cardinality)
        yield from _walk_counters(problem, normal, walk)
    elif source is None or isinstance(source, ProductSource):
        yield from _independent_counters(normal, source)
    else:
        yield from _walk_counters(problem, normal, partial(walks.source_walk, normal, source))


def _independent_counters(
    normal: NormalKnapsack, source: ProductSource | None
) -> Iterator[Plan[Value]]:
    b, masses = normal.capacity, mass_bits(source, len(normal.weights))
    bits = count_bits(normal.weights, normal.bounds, b) + masses
    items = grouped(items_of(normal, source))
    groups = [(item.weight, item.bound * copies) for item, copies in items]
    listing, one_state = costs.factors(groups, b, bits), [1] * (len(groups) + 1)

    def factors() -> list[Factor]:
        return [factor_of(item, copies, b) for item, copies in items]

    def product_tree(meter: Meter) -> mpq:
        return mpq(count_packed(factors(), b, normal.equality, meter), denominator_of(source))

    def walk(meter: Meter) -> walks.Walk[int]:
        meter.spend(listing, "the exact count")
        return walks.factor_walk(factors(), normal, denominator_of(source))

    def halves(meter: Meter) -> mpq:
        return count_halves(walk(meter), costs.middle_of(groups, b), meter)

    yield Plan("a product tree", costs.product_tree(normal, groups, masses), product_tree)
    cost = costs.sparse(groups, b, one_state, bits + b.bit_length())
    yield Plan("sparse sums", cost, lambda m: count_sparse(walk(m), m), pessimistic=True)
    cost = costs.halves(groups, b, one_state, bits + b.bit_length())
    yield Plan("meet in the middle", cost, halves, metered=True)
    if source is None:
        middle = costs.middle_of(list(zip(normal.weights, normal.bounds, strict=True)), b)
        cost = costs.sorted_halves(normal, middle)
        yield Plan("sorted halves", cost, lambda _: count_by_sorted_halves(normal, middle))
        yield Plan("halving", costs.halving(normal), partial(count_by_halving, normal))


def _walk_counters(
    problem: Knapsack, normal: NormalKnapsack, walk: Callable[[], walks.Walk[int]]
) -> Iterator[Plan[Value]]:
    b, states, masses = normal.capacity, state_counts(problem), mass_bits(problem.source, problem.n)
    items, bits = [(a, 1) for a in normal.weights], problem.n + masses + b.bit_length()
    yield Plan("packed sums", costs.dense(states, b, masses), lambda m: count_dense(walk(), m))
    cost = costs.sparse(items, b, states, bits)
    yield Plan("sparse sums", cost, lambda m: count_sparse(walk(), m), pessimistic=True)
    # The strings are shared out among the states, so their number is not multiplied in.
    cost = costs.halves(items, b, [min(count, 3) for count in states], bits)
    middle = costs.middle_of(items, b)
    yield Plan("meet in the middle", cost, lambda m: count_halves(walk(), middle, m), metered=True)


def _multi_counters(problem: MultiKnapsack) -> Iterator[Plan[Value]]:
    normal, n, k = widest_row_last(normal_multi(problem)), problem.n, len(problem.weights)
    walk, masses = walks.multi_walk(normal, problem.source), mass_bits(problem.source, n)
    yield _enumeration(problem, (1,) * n, k)
    cost = costs.dense(costs.multi_states(normal), max(walk.capacity, 0), masses)
    yield Plan("packed sums", cost, partial(count_dense, walk))
    cost = costs.multi_sparse(normal, n + masses)
    yield Plan("sparse sums", cost, partial(count_sparse, walk), pessimistic=True)
    if problem.source is None:
        run = partial(count_by_dominance, normal)
        yield Plan("meet in the middle", costs.dominance(n, k), run, pessimistic=True)


def _table_counters(table: Table) -> Iterator[Plan[Value]]:
    from sharpknap.methods.exact.table_dp import count_tables_by_dp
    from sharpknap.methods.exact.table_fractions import count_tables_by_fractions

    shape = TableShape.of(table)
    rows, columns = shape.rows, shape.columns
    if sum(rows) != sum(columns):
        yield Plan("unequal totals", Cost(0), lambda _: mpz(0))
    run = partial(count_tables_by_dp, rows, columns)
    yield Plan("dynamic programming", costs.table_dp(rows, columns), run, pessimistic=True)
    run = partial(count_tables_by_fractions, rows, columns)
    yield Plan("partial fractions", costs.table_fractions(rows, columns), run, metered=True)


def _enumeration(
    problem: Knapsack | MultiKnapsack, bounds: tuple[int, ...], rows: int
) -> Plan[Value]:
    cost = costs.enumeration(bounds, rows, mass_bits(problem.source, problem.n))
    return Plan("enumeration", cost, lambda _: count_by_enumeration(problem))


def _agreement(value: Value, others: list[Plan[Value]], meter: Meter) -> LemmaReport:
    """No lemma speaks of an exact count, so its check is a second exact count."""
    try:
        second = first_to_finish(others, meter, "")
    except LimitError:
        return LemmaReport("exact-agreement", "skipped", "no second exact counter fits the limits")
    if second == value:
        return LemmaReport(
            "exact-agreement", "holds", "a second exact counter gives the same value"
        )
    witness = {"first": value, "second": second}
    return LemmaReport("exact-agreement", "violated", "two exact counters disagree", witness)


DOOR = Door(plans, 10, "set --eps above 0 and use --method auto for an interval", samplers)
