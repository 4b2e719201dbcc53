"""The circle method for contingency tables. docs/circle-tables.md has the proof."""

from dataclasses import replace
from functools import partial

from sharpknap.methods.circle.tables import cost
from sharpknap.methods.circle.tables.bounds import NodeSum
from sharpknap.methods.circle.tables.certificate import confirmed, written
from sharpknap.methods.circle.tables.choices import Margins
from sharpknap.methods.circle.tables.search import narrow_sum, precision_for
from sharpknap.methods.forms import Forms
from sharpknap.methods.plans import Plan
from sharpknap.methods.request import Request
from sharpknap.model.answers import Answer, enclosure
from sharpknap.model.gmp import mpq
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.problems import Table
from sharpknap.model.table_shape import TableShape

_LARGEST_TOTAL = 10**100
"""Tuning holds variances in floats."""


def plans(forms: Forms, request: Request) -> list[Plan[Answer]]:
    """One plan for a table, unless it is vast, or the exact methods are the better choice."""
    table = forms.problem
    if not isinstance(table, Table):
        return []
    shape = TableShape.of(table)
    if sum(shape.rows) != sum(shape.columns) or len(shape.rows) < 2:
        return [Plan(cost.NAME, Cost(forms.size), lambda meter: _forced(table, request))]
    margins = Margins(shape.rows, shape.columns)
    if sum(shape.rows) > _LARGEST_TOTAL:
        return []
    if not request.eps and request.method == "auto" and not request.certify:
        return []
    # For an exact count, an interval so narrow that it holds one whole number.
    eps = request.eps or mpq(1, 2 << cost.count_bits(margins))
    estimate = cost.estimate(margins, eps, precision_for(eps), request)
    return [Plan(cost.NAME, estimate, partial(_count, table, margins, eps, request), metered=True)]


def _forced(table: Table, request: Request) -> Answer:
    count = int(sum(table.rows) == sum(table.columns))
    answer = enclosure(table, count, count, "circle")
    return _with_evidence(table, answer, request, None)


def _count(table: Table, margins: Margins, eps: mpq, request: Request, meter: Meter) -> Answer:
    found = narrow_sum(margins, eps, request, meter)
    answer = enclosure(table, *found.interval(), "circle")
    return _with_evidence(table, answer, request, found)


def _with_evidence(table: Table, answer: Answer, request: Request, found: NodeSum | None) -> Answer:
    if not (request.check or request.certify):
        return answer
    certificate = written(table, answer, found)
    if request.check:
        report = confirmed(table, answer, certificate)
        answer = replace(answer, lemmas=(report,), trusted=() if report.status == "holds" else None)
    return replace(answer, certificate=certificate) if request.certify else answer
