"""The plain grid for each kind of problem. Its fineness is the number of cells in a capacity."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from sharpknap.methods.grid import checks
from sharpknap.methods.grid import cost as costs
from sharpknap.methods.grid import plain_bounds as grid
from sharpknap.methods.grid.refinement import Grid, log_ratio
from sharpknap.methods.grid.second_opinion import enclosure_report
from sharpknap.methods.grid.table_bounds import table_bounds
from sharpknap.methods.request import Request
from sharpknap.methods.simplify import reduced, widest_row_last
from sharpknap.model.answers import Answer, LemmaReport, enclosure
from sharpknap.model.checks import outcome
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.normal import normal_knapsack, normal_multi
from sharpknap.model.problems import Knapsack, MultiKnapsack, Problem, Table
from sharpknap.model.table_shape import TableShape

Bounds = tuple[mpz | mpq, mpz | mpq]


def plain_grid(problem: Problem, request: Request) -> Grid:
    """The grid, with a first guess of the cells that it needs."""
    if isinstance(problem, Table):
        return _table_grid(problem, request)
    if isinstance(problem, MultiKnapsack):
        return _multi_grid(problem, request)
    return _knapsack_grid(problem, request)


def _knapsack_grid(problem: Knapsack, request: Request) -> Grid:
    normal = reduced(normal_knapsack(problem))
    # An equality is a small difference of large counts, so it needs nearly every cell.
    effort = None if normal.equality else _effort(normal.weights, normal.bounds, normal.capacity)
    return _grid(
        problem,
        request,
        [(normal.weights, normal.capacity)],
        effort,
        lambda units: costs.knapsack(problem, normal, units[0]),
        lambda units, meter: grid.knapsack_bounds(problem, normal, units[0], meter),
    )


def _multi_grid(problem: MultiKnapsack, request: Request) -> Grid:
    normal = widest_row_last(normal_multi(problem))
    rows = list(zip(normal.weights, normal.ceilings, strict=True))
    return _grid(
        problem,
        request,
        rows,
        sum(_effort(weights, (1,) * problem.n, ceiling) for weights, ceiling in rows),
        lambda units: costs.multi(problem, grid.rounded_multi(normal, units, up=False)),
        lambda units, meter: grid.multi_bounds(normal, problem.source, units, meter),
    )


def _table_grid(table: Table, request: Request) -> Grid:
    shape = TableShape.of(table)
    rows, columns = shape.rows, shape.columns
    if sum(rows) != sum(columns) or len(rows) < 2:
        forced = mpz(sum(rows) == sum(columns))
        return _grid(table, request, [], 1, lambda _: Cost(0), lambda *_: (forced, forced))
    return _grid(
        table,
        request,
        [((), rows[-2])],
        len(columns) ** 2 * len(rows) // 4,
        lambda units: costs.table(rows, columns, units[0]),
        lambda units, meter: table_bounds(rows, columns, units[0], meter),
    )


def _effort(weights: Sequence[int], bounds: Sequence[int], capacity: int) -> int:
    """About the square of the number of items that a typical solution takes, each off by a unit."""
    n, total = len(weights), sum(abs(a) * u for a, u in zip(weights, bounds, strict=True)) or 1
    if max(bounds, default=1) > 1:
        return n * n * 2 // 3 + 1
    return min(n * n * max(capacity, 0) // (3 * total), n * n // 12) + n


def _grid(
    problem: Problem,
    request: Request,
    rows: Sequence[tuple[Sequence[int], int]],
    effort: int | None,
    cost: Callable[[Sequence[int]], Cost],
    bounds: Callable[[Sequence[int], Meter], Bounds],
) -> Grid:
    """About `effort` / eps cells are needed in each row, given as weights and a capacity."""
    finest = max([1, *(capacity for _, capacity in rows)])
    guess = int(effort / log_ratio(1 + request.eps)) + 1 if effort and request.eps else finest

    def units(cells: int) -> list[int]:
        return [max(capacity // cells, 1) for _, capacity in rows]

    def answer(cells: int, meter: Meter) -> Answer:
        result = enclosure(problem, *bounds(units(cells), meter), "grid", "plain")
        if not request.check:
            return result
        reports = [] if isinstance(problem, Table) else [_sandwich_report(rows, units(cells))]
        return replace(result, lemmas=(*reports, enclosure_report(problem, result)))

    return Grid(
        "the plain grid",
        min(guess, finest),
        lambda cells: cost(units(cells)),
        answer,
        lambda cells: max(units(cells), default=1) == 1,
    )


def _sandwich_report(
    rows: Sequence[tuple[Sequence[int], int]], units: Sequence[int]
) -> LemmaReport:
    def every_row() -> None:
        for (weights, _), unit in zip(rows, units, strict=True):
            down, up = (grid.rounded_row(weights, unit, up=up) for up in (False, True))
            checks.check_sandwich(weights, unit, down, up)

    return outcome("grid-rounding", "every weight lies between its two roundings", every_row)
