"""Planted faults, each with the cases on which it gives a wrong interval unless that is checked."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from tests.faults.planting import distorted, edited


class Fault(NamedTuple):
    name: str
    plant: Callable
    problem: str
    methods: str = "paper"


def doubled(bounds):
    return tuple(2 * bound for bound in bounds)


CONSTRUCTIONS = [
    Fault(
        "a midpoint that stops early",
        edited("paper.s3_knapsack", "u - v > 1", "u - v > 2"),
        "fair ones",
    ),
    Fault(
        "a search that stops early",
        edited("paper.s3_knapsack", "high - low > 1", "high - low > 2"),
        "ones",
    ),
    Fault(
        "a threshold that is too low",
        edited("paper.s3_knapsack", "chances[-1] / (1 + eta)", "chances[-1] / (2 + eta)"),
        "ones",
    ),
    Fault(
        "an order that ends too soon",
        edited("paper.s3_knapsack", "self.capacity + 1, 0", "self.capacity - 2, 0"),
        "fair ones",
    ),
    Fault(
        "edges that round sums up",
        edited(
            "paper.s3_knapsack",
            "states, state) - 1",
            "states, min(state + 1, self.exact.capacity + 1)) - 1",
        ),
        "bits",
    ),
    Fault(
        "a label lost in Lemma A.4",
        edited("paper.a_integer", "(u + 1) * counts[last]", "u * counts[last]"),
        "coins",
    ),
    Fault(
        "a bound without its power n",
        edited("methods.paper.knapsack", "(1 + eta) ** problem.n", "1 + eta"),
        "merging",
        "sweep",
    ),
    Fault(
        "a wrong number of strings",
        edited("methods.paper.inequality", "bincoef(problem.n,", "2 * bincoef(problem.n,"),
        "cardinality",
    ),
    Fault(
        "a constraint left out of the joint count",
        edited("paper.s4_multidimensional", "Intersection(programs)", "Intersection(programs[1:])"),
        "multi",
        "sweep",
    ),
    Fault(
        "a joint bound without its power n",
        edited("paper.s4_multidimensional", "(1 + eta) ** n, count", "1 + eta, count"),
        "near ties",
        "sweep",
    ),
    Fault(
        "Dyer's weights rounded up",
        edited("paper.s4_dyer", "capacity * a // (b or 1)", "capacity * a // (b or 1) + 1"),
        "tight rows",
    ),
    Fault(
        "a density that is too good",
        edited("paper.s4_dyer", "(n + 1) ** k", "1"),
        "loose rows",
        "sweep",
    ),
    Fault(
        "the smallest column left out",
        edited("paper.b_source", "sorted(columns)[:-1]", "sorted(columns)[1:]"),
        "lopsided",
    ),
    Fault(
        "a box with an entry too many",
        edited("paper.b_boxes", "left + len(box) - 1, left", "left + len(box), left"),
        "lopsided",
    ),
    Fault(
        "a set S that is too small",
        edited("paper.b_source", "state, cell.z))) <= top", "state, cell.z))) < top"),
        "three rows",
    ),
    Fault(
        "a sweep that keeps too few steps",
        edited("methods.paper.sweep", "-(-height * below // above)", "height // 3"),
        "signed",
        "sweep",
    ),
    Fault(
        "a sweep that shifts by the label alone",
        edited("methods.paper.sweep", "0, weight * label,", "0, label,"),
        "sum",
        "sweep",
    ),
    Fault(
        "a tree that forgets remainders",
        edited("methods.paper.interval_sweep", " + tree.above(r, first, last)", ""),
        "integers",
        "sweep",
    ),
]

SOURCES = [
    Fault(
        "a Hamming source off by one",
        edited("paper.s2_sources", "mpq(r - k, n - i)", "mpq(max(r - k - 1, 0), n - i)"),
        "cardinality",
    ),
    Fault(
        "a Markov source with its rows swapped",
        edited(
            "paper.s2_sources",
            "[(after_zero, 0, 1), (after_one, 0, 1)]",
            "[(after_one, 0, 1), (after_zero, 0, 1)]",
        ),
        "markov",
    ),
    Fault(
        "a source that is not complemented",
        edited("paper.s2_sources", "e.label ^ flip", "e.label"),
        "product",
        "paper sweep",
    ),
    Fault(
        "a symmetric source read backwards",
        edited("paper.s2_sources", "p[k] / bincoef(n, k)", "p[n - k] / bincoef(n, k)"),
        "symmetric",
    ),
    Fault(
        "a layered source with its targets swapped",
        edited("paper.s2_sources", "p, zero, one = row[u]", "p, one, zero = row[u]"),
        "layers",
    ),
    Fault(
        "a sum without its masses",
        edited("methods.paper.inequality", "variable.mass(k) / total", "mpq(1, variable.size)"),
        "sum",
        "paper sweep",
    ),
]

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
