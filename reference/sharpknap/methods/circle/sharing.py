"""All marginals from the circles of one count. Any that stay too wide get a count of their own."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property
from math import gcd

from sharpknap.methods import Marginals
from sharpknap.methods.circle import windows
from sharpknap.methods.circle.bounds import Circle, Enclosure
from sharpknap.methods.circle.items import listed_items, sorted_items
from sharpknap.methods.circle.marginals import enclose_each
from sharpknap.methods.circle.solving import Solver, Split
from sharpknap.methods.circle.tuning.aiming import Demand
from sharpknap.methods.circle.tuning.cost import SORTING, multiplications
from sharpknap.model.answers import Answer, Interval, Question
from sharpknap.model.gmp import mpq
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.system import Row, System, Variable

_FAINT = 1e-4
"""Values with at least about this chance under the tilt need no count of their own."""
_POINTS_IN_MEMORY = 200_000


class MarginalSolver:
    """Equal variables have equal marginals, so each is taken once."""

    def __init__(self, question: Question, system: System, eps: mpq) -> None:
        self._question, self._system, self._eps = question, system, eps
        self._repeats = Counter(system.variables)
        self._entries = sum(variable.size for variable in self._repeats)

    def forecast(self, meter: Meter) -> Cost:
        solver = Solver(self._question, sorted_items(self._system.variables), self._demand, meter)
        count = solver.forecast(*windows.clipped(solver.items, *self._system.rows[0]), meter)
        return Cost(3 * count.steps + 300 * self._entries, count.memory + self._memory)

    def solve(self, meter: Meter) -> Marginals:
        meter.spend(Cost(2 * SORTING * self._entries, self._memory), "the marginals")
        solver = Solver(self._question, listed_items(self._repeats), self._demand, meter)
        low, high = windows.clipped(solver.items, *self._system.rows[0])
        split = solver.split(low, high)
        parts = list(self._parts(split, solver.circles(split, mpq(1), meter), meter))
        found = {}
        for i, variable in enumerate(self._repeats):
            row, item = [], solver.items.lists[i]
            for k, value in enumerate(item.values):
                pieces = [part[i][k] for part in parts]
                if split.outside:
                    share = mpq(item.masses[k], self._totals[i])
                    pieces = [windows.remainder(solver.total, share, pieces, solver.precision)]
                answer = None
                if pieces and value <= high:
                    answer = solver.answer(pieces[0], meter, self._entries)
                row.append(self._settled(answer, variable, k, meter))
            found[variable] = row
        return [found[variable] for variable in self._system.variables]

    @property
    def _demand(self) -> Demand:
        unit = gcd(*(v.weights[0] for v in self._repeats)) or 1
        top = max((v.weights[0] * v.values[-1] for v in self._repeats), default=0)
        return Demand(self._eps * 3 / 4, spread=top // unit, faint=_FAINT)

    @property
    def _memory(self) -> int:
        return 2000 * self._entries + 500 * _POINTS_IN_MEMORY

    @cached_property
    def _totals(self) -> list[int]:
        return [int(variable.total * variable.denominator) for variable in self._repeats]

    def _parts(
        self, split: Split, circles: Mapping[bool, Circle], meter: Meter
    ) -> Iterator[list[list[Enclosure]]]:
        batch = _POINTS_IN_MEMORY // self._entries + 1
        for reflected, circle in circles.items():
            work = self._entries * (30 + len(circle.nodes) * (4 + 4 // batch))
            meter.spend(Cost(multiplications(work, circle.tilt.bits)), "the marginals")
            found = enclose_each(circle, split.windows[reflected], batch)
            yield [item[::-1] for item in found] if reflected else found

    def _settled(self, answer: Answer | None, variable: Variable, k: int, meter: Meter) -> Interval:
        if answer is None:
            return mpq(0), mpq(0)
        if answer.within(self._eps):
            return mpq(answer.lower), mpq(answer.upper)
        meter.spend(Cost(2 * SORTING * len(self._system.variables)), "a marginal")
        others = list(self._system.variables)
        others.remove(variable)
        if variable.copies > 1:
            others.append(variable._replace(copies=variable.copies - 1))
        (low, high), used = self._system.rows[0], variable.weights[0] * variable.values[k]
        row = Row(None if low is None else low - used, high - used)
        # The fixed copy stays, as an item with one value, so that the answer is of the same kind.
        mass = None if variable.masses is None else (variable.masses[k],)
        others.append(Variable((0,), range(1), mass, variable.denominator))
        solver = Solver(self._question, sorted_items(others), Demand(self._eps), meter)
        answer = solver.prove(*windows.clipped(solver.items, *row), meter).answer
        return mpq(answer.lower), mpq(answer.upper)
