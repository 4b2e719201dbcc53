"""Planted faults, each with the cases on which it gives a wrong interval unless that is checked."""

from dataclasses import replace

from tests.faults.in_the_paper import CONSTRUCTIONS, SOURCES
from tests.faults.planting import Fault, distorted, edited


def doubled(bounds):
    return tuple(2 * bound for bound in bounds)


NORMAL_FORMS = [
    Fault(
        "a capacity that is off by one",
        distorted("model.normal", "normal_knapsack", lambda n: replace(n, capacity=n.capacity + 9)),
        "signed",
        "paper sweep exact grid",
    ),
    Fault(
        "a strict relation read as weak",
        edited("model.normal", 'problem.relation in ("<", ">")', "0"),
        "signed",
        "paper sweep exact",
    ),
    Fault(
        "a lift that is not paid for",
        edited("model.normal", "lift * problem.cardinality", "lift"),
        "cardinality",
        "paper exact",
    ),
    Fault(
        "complements that are forgotten",
        distorted(
            "model.normal",
            "normal_knapsack",
            lambda n: replace(n, flipped=(False,) * len(n.flipped)),
        ),
        "product",
        "paper sweep exact grid",
    ),
    Fault(
        "a capacity that is too large",
        distorted(
            "model.normal", "normal_knapsack", lambda n: replace(n, capacity=n.capacity + 300)
        ),
        "many above",
        "circle",
    ),
    Fault(
        "capacities that are swapped",
        distorted(
            "model.normal", "normal_multi", lambda n: replace(n, capacities=n.capacities[::-1])
        ),
        "multi",
        "sweep exact",
    ),
    Fault(
        "capacities that are too large",
        distorted(
            "model.normal", "normal_multi", lambda n: replace(n, capacities=doubled(n.capacities))
        ),
        "many rows",
        "circle",
    ),
    Fault(
        "a sum with a copy too many",
        distorted(
            "model.system",
            "sum_system",
            lambda s: replace(s, variables=[v._replace(copies=v.copies + 1) for v in s.variables]),
        ),
        "sum",
        "paper sweep exact grid circle",
    ),
    Fault(
        "a strict end read as weak",
        distorted("model.system", "whole_ends", lambda ends: (ends[0] - 1, ends[1])),
        "sum",
        "paper sweep exact",
    ),
    Fault(
        "an implied bound that is too low",
        distorted(
            "model.bounds", "read_bounds", lambda bounds: tuple(type(u)(u // 3) for u in bounds)
        ),
        "coins",
        "paper exact grid circle",
    ),
    Fault(
        "a binding constraint dropped",
        distorted(
            "oracle.restating", "simplified", lambda p: type(p)(p.weights[:1], p.capacities[:1])
        ),
        "idle row",
        "exact",
    ),
    Fault(
        "a table with other margins",
        edited(
            "model.table_shape",
            "sorted(filter(None, m))",
            "sorted(filter(None, (m[0] - 1, *m[1:])))",
        ),
        "table",
        "paper exact",
    ),
    Fault(
        "a count rounded the wrong way",
        edited("model.answers", "math.ceil(low)", "math.ceil((low + 2 * high) / 3)"),
        "merging",
        "sweep",
    ),
]

METHODS = [
    Fault(
        "a reduction that loses the capacity",
        distorted(
            "methods.exact.restating",
            "reduced",
            lambda s: replace(s, rows=(s.rows[0]._replace(high=s.rows[0].high // 2),)),
        ),
        "many",
        "exact grid",
    ),
    Fault(
        "masses over the wrong denominator",
        distorted("methods.exact.restating", "denominator", lambda d: 2 * d),
        "product",
        "exact grid",
    ),
    Fault(
        "a plain grid with doubled bounds",
        distorted("methods.grid.plain_bounds", "plain_bounds", doubled),
        "multi",
        "grid",
    ),
    Fault(
        "a grid of tables with doubled bounds",
        distorted("methods.grid.table_bounds", "table_bounds", doubled),
        "lopsided",
        "grid",
    ),
    Fault(
        "a circle with doubled bounds",
        distorted(
            "methods.circle.bounds",
            "Circle.enclose",
            lambda e: e._replace(low=2 * e.low, high=2 * e.high),
        ),
        "many",
        "circle",
    ),
    Fault(
        "circles with doubled bounds",
        distorted("methods.circle.rows.bounds", "interval", doubled),
        "many chosen",
        "circle",
    ),
    Fault(
        "halves that lose a pair",
        distorted("methods.exact.halves", "sorted_halves", lambda up_to: lambda t: up_to(t) - 1),
        "large",
        "exact",
    ),
    Fault(
        "a tilted grid with inflated sums",
        distorted(
            "methods.grid.tilted_bounds",
            "TiltedGrid.terms",
            lambda t: replace(t, inner=4 * t.inner, outer=4 * t.outer),
        ),
        "very many",
        "grid",
    ),
    Fault(
        "a torus with doubled bounds",
        distorted("methods.circle.tables.bounds", "NodeSum.interval", doubled),
        "table",
        "circle",
    ),
]

CATALOGUE = CONSTRUCTIONS + SOURCES + NORMAL_FORMS + METHODS
