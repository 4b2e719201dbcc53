"""The method `circle`: bounds from a few values of the generating function. See docs/circle.md.

For one row, the proof is in `items`, `fixed`, `sizes`, `tilt`, `damping`, `bounds`, `windows` and
`marginals`. The rest chooses parameters, counts the cost and writes certificates.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

from sharpknap.methods import Door, Law, Marginals
from sharpknap.methods.circle.evidence import with_evidence
from sharpknap.methods.circle.items import sorted_items
from sharpknap.methods.circle.sharing import MarginalSolver
from sharpknap.methods.circle.solving import Solver
from sharpknap.methods.circle.tuning.aiming import Demand
from sharpknap.methods.circle.tuning.cost import SORTING
from sharpknap.methods.circle.windows import clipped
from sharpknap.methods.forms import Forms
from sharpknap.methods.plans import Plan
from sharpknap.methods.request import Request
from sharpknap.model.answers import Answer, Interval
from sharpknap.model.gmp import mpq
from sharpknap.model.meter import STEPS_PER_SECOND, Cost, Meter
from sharpknap.model.problems import MultiKnapsack
from sharpknap.model.system import System

T = TypeVar("T")

_NAME = "the circle method"
_MOST_COPIES = 1 << 200
_CIRCLES_IN_A_LAW = 6


def _plans(forms: Forms, request: Request) -> Sequence[Plan[Answer]]:
    system = _one_row(forms, request)
    if system is None:
        from sharpknap.methods.circle.rows import plans as several_rows

        return several_rows(forms, request)
    solver = Solver(forms.problem, sorted_items(system.variables), Demand(request.eps))
    low, high = clipped(solver.items, *system.rows[0])

    def run(meter: Meter) -> Answer:
        proof = solver.prove(low, high, meter)
        if request.certify or request.check:
            return with_evidence(proof, forms, request, request.meter)
        return proof.answer

    return _attempts(solver.forecast(low, high), run, request)


def _laws(forms: Forms, request: Request) -> Sequence[Plan[Law]]:
    system = _one_row(forms, request)
    if system is None:
        return []
    solver = Solver(forms.problem, sorted_items(system.variables), Demand(request.eps, shared=True))

    def law(low: int | None, high: int | None, meter: Meter) -> Interval:
        ends = clipped(solver.items, low, high)
        if (proof := solver.recall(*ends, meter)) is None:
            proof = solver.prove(*ends, _brief(meter, solver.forecast(*ends), request))
        return mpq(proof.answer.lower), mpq(proof.answer.upper)

    typical = solver.forecast(0, solver.typical_end)
    cost = Cost(_CIRCLES_IN_A_LAW * typical.steps, 3 * typical.memory)
    return [Plan(_NAME, cost, lambda _: law, metered=True)]


def _marginals(forms: Forms, request: Request) -> Sequence[Plan[Marginals]]:
    system = _one_row(forms, request)
    if system is None:
        return []
    solver = MarginalSolver(forms.problem, system, request.eps)
    return _attempts(solver.forecast(), solver.solve, request)


def _one_row(forms: Forms, request: Request) -> System | None:
    system = forms.system
    if system is None or len(system.rows) > 1 or not request.eps:
        return None
    if isinstance(forms.problem, MultiKnapsack) and (request.certify or request.check):
        return None
    return system if all(v.copies < _MOST_COPIES for v in system.variables) else None


def _attempts(cost: Cost, run: Callable[[Meter], T], request: Request) -> list[Plan[T]]:
    """Structure in the weights defeats the forecast either way, so `auto` first tries briefly."""
    if request.method != "auto":
        return [Plan(_NAME, cost, run, pessimistic=True)]
    limit = request.meter.steps
    long = Cost(max(min(30 * cost.steps + limit // 6, limit // 2), cost.steps), cost.memory)
    brief = Plan(_NAME, cost, lambda meter: run(_brief(meter, cost, request)), metered=True)
    return [brief, Plan(_NAME, long, run, pessimistic=True)]


def _brief(meter: Meter, cost: Cost, request: Request) -> Meter:
    patience = 6 * cost.steps + 2 * STEPS_PER_SECOND
    return meter.share(patience if request.method == "auto" else meter.remaining)


DOOR = Door(
    _plans, SORTING, "use a larger --eps, or --method auto", laws=_laws, marginals=_marginals
)
