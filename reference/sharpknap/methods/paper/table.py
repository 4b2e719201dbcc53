"""Contingency tables: Theorem 1.4."""

from functools import partial

from sharpknap.methods.paper import cost_tables as costs
from sharpknap.methods.paper.common import ADVICE, empty_answer, paper_answer
from sharpknap.methods.request import Request
from sharpknap.model.answers import Answer, LemmaReport
from sharpknap.model.chance import Sampler
from sharpknap.model.gmp import mpq
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.problems import Table
from sharpknap.model.table_shape import TableShape
from sharpknap.paper import b_tables
from sharpknap.paper.a_integer import IntervalProgram
from sharpknap.paper.b_source import Margins, TableSource
from sharpknap.paper.s3_sampling import until_solution
from sharpknap.paper.s4_dyer import density
from sharpknap.paper.s4_multidimensional import etas_to_try, lower_bound

_WHAT = "the method paper"
_SAMPLING_ETA = mpq(1, 2)
"""Coarse, as rounding is costly here and even S itself is dense enough to sample from."""


def count(problem: Table, request: Request, sweep: bool) -> Answer:
    """Round every row under S, more finely until the bounds are close enough."""
    source = _source(problem, request.meter, sweep)
    if source is None:
        eta = request.eta or mpq(0)
        return empty_answer(problem, sweep, eta, request.check, "1.4", "the totals differ")
    n, m = source.n, max(len(source.margins.rows), 1)
    for eta in [request.eta] if request.eta else etas_to_try(request.eps, n, m, density(n, m)):
        recursion = _recursion(source, eta, request.meter, request.check)
        programs, joint = recursion.programs, recursion.count()
        bounds = lower_bound(joint, n, eta, density(n, m)), joint.accepted_by_all
        shape = max((p.width for p in programs), default=1), any(p.merged for p in programs)
        if paper_answer(problem, bounds, sweep, eta, shape, ()).within(request.eps):
            break
    lemmas: list[LemmaReport] = []
    if request.check:
        from sharpknap.lemmas.b_tables import report

        request.meter.report("checking lemmas", 0, 1)
        lemmas = report(source, programs, eta, joint)
    return paper_answer(problem, bounds, sweep, eta, shape, lemmas)


def sampler(problem: Table, meter: Meter, sweep: bool) -> Sampler | None:
    """Draw from the tables of S that every row's program accepts, until the rows fit."""
    source = _source(problem, meter, sweep)
    if source is None:
        return None
    draw, shape = _recursion(source, _SAMPLING_ETA, meter, check=False).draw, TableShape.of(problem)
    fits = partial(until_solution, draw, source.margins.admits)
    return lambda random: shape.restore(fits(random))


def _source(problem: Table, meter: Meter, sweep: bool) -> TableSource | None:
    if sweep:
        raise LimitError("the method sweep does not cover tables; use --method paper or auto")
    if sum(problem.rows) != sum(problem.columns):  # erratum G7
        return None
    shape = TableShape.of(problem)
    margins = Margins.of_table(shape.rows, shape.columns)
    cost = costs.source(margins)
    # Rounding visits every move of the source many times over.
    meter.admit(Cost(cost.steps * len(margins.rows) * 2, cost.memory), _WHAT, "use --method auto")
    meter.report("listing the set S", 0, 1)
    return TableSource(margins)


def _recursion(source: TableSource, eta: mpq, meter: Meter, check: bool) -> b_tables.JointRecursion:
    """The whole is admitted on estimated widths, and each step is then charged on actual ones."""
    rows, layers = range(len(source.margins.rows)), range(source.n, 0, -1)
    widths = [[*costs.widths(source, row, eta), 0] for row in rows]
    parts = [
        costs.row_layer(source, r, i, widths[r][i + 1], eta, check) for r in rows for i in layers
    ]
    parts.append(costs.joint(source, widths))
    meter.admit(Cost(sum(p.steps for p in parts), sum(p.memory for p in parts)), _WHAT, ADVICE)
    programs: list[IntervalProgram] = []
    for row in rows:
        sequence = b_tables.rounding_sequence(source, row, eta)
        program = next(sequence)
        for layer in meter.track(layers, f"rounding row {row + 1}", source.n):
            after = len(program.states(layer + 1)) if layer < source.n else 0
            meter.spend(costs.row_layer(source, row, layer, after, eta, check), _WHAT, ADVICE)
            program = next(sequence)
        programs.append(program)
    widths = [[len(program.states(i)) for i in range(source.n + 1)] for program in programs]
    meter.spend(costs.joint(source, widths), _WHAT, ADVICE)
    meter.report("running the rows side by side", 0, 1)
    return b_tables.JointRecursion(source, programs)
