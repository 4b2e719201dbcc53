"""The bounds hold for any choices, and a fault in them or in the checker is noticed."""

import inspect
import textwrap
from dataclasses import replace
from itertools import product
from random import Random

import pytest

from sharpknap.checkers import circle_tables as checker
from sharpknap.methods.circle.tables import chernoff, damping, symmetric
from sharpknap.methods.circle.tables.bounds import NodeSum
from sharpknap.methods.circle.tables.choices import Clip, Margins
from sharpknap.methods.circle.tables.cover import Cover, _Pair
from sharpknap.methods.circle.tables.leaders import Leaders
from sharpknap.methods.circle.tables.nodes import Nodes
from tests.methods.circle.tables import samples, statements


@pytest.mark.parametrize("statement", statements.ALL)
def test_a_statement_holds(statement):
    statement()


def test_the_cover_and_its_mirror_image_hold_each_node_once():
    circles = replace(samples.circles(Random(0), 4, [1]), orders=(5, 1, 7, 1))
    cover = Cover([6, 9], circles, 20)
    for _ in range(18):
        cover.refine()
    nodes, boxes = checker.leaves(cover.tree(), circles.orders, statements.free)
    assert sorted(nodes) == sorted(cover.nodes) != []
    assert cover.skipped == sum(map(cover.weight, boxes)) > 0
    nodes += [k for box in boxes for k in product(*(range(a, b + 1) for a, b in box))]
    nodes += [(0,) * 4] + [tuple(-k for k in node) for node in nodes]
    assert sorted(nodes) == list(product(range(-2, 3), [0], range(-3, 4), [0]))


def test_choices_that_break_a_side_condition_are_refused():
    margins, circles = Margins((4, 5, 6), (3, 5, 7)), samples.circles(Random(0), 3, [5])
    for wrong in (
        {"below": circles.above},
        {"above": circles.below},
        {"below": circles.below[::-1]},
    ):
        with pytest.raises(ValueError, match="wrong side"):
            NodeSum(margins, [], replace(circles, **wrong), 20)
    for field, value, message in [
        ("orders", (4, 5, 1), "odd"),
        ("orders", (5, 5, 3), "odd"),
        ("radii", (7, 7, 9), "no two"),
        ("radii", (0, 7, 9), "positive"),
        ("below", (), "out of range"),
    ]:
        with pytest.raises(ValueError, match=message):
            NodeSum(margins, [], replace(circles, **{field: value}), 20)
    with pytest.raises(ValueError, match="not the largest"):
        NodeSum(margins, [Clip(0, 3, (1, 2, 3))], circles, 20)
    with pytest.raises(ValueError, match="not positive"):
        NodeSum(margins, [Clip(1, 1, (1, 3, 2)), Clip(2, 1, (1, 2, 3))], circles, 20)


FAULTS = {
    statements.real_values: [
        (symmetric.Symmetric.__init__, "self.top ** (len(radii) - 1)", "1"),
        (symmetric.Symmetric.high, "+ SPREAD", "+ 1"),
        (checker.Tilt.complete, "found + self.slack", "found"),
    ],
    statements.clipping: [
        (chernoff.clip_bound, "clip.cap + 1", "clip.cap + 2"),
        (chernoff.clip_bound, "sum(sums) - sum(others)", "sum(sums)"),
        (checker.lost_tables, "cap + 1", "cap + 2"),
        (checker.lost_tables, "[-2]", "[0]"),
    ],
    statements.node_sums: [
        (Nodes.__init__, "max(radii) ** m", "1"),
        (Nodes._row_at, "-k * self._rows[i]", "k * self._rows[i]"),
        (Nodes.value, "copies > 1", "copies > 2"),
        (checker.evaluated, "2 * sum(map(value", "sum(map(value"),
        (checker.evaluated, "c + m - 1", "c + m"),
    ],
    statements.aliases: [
        (chernoff.alias_bound, "circles.orders[i])", "circles.orders[i] + 1)"),
        (chernoff._forced_mass, "total // order + 1", "1"),
        (checker.alias_sum, "// order + 1", "// order"),
        (checker.alias_sum, "-side * orders[i]", "-2 * side * orders[i]"),
    ],
    statements.damping: [
        (damping.Damping.bound, "(t + 1) * half_angle", "t * half_angle"),
        (damping.Damping.bound, "2 * x < 3 * one", "x < 3 * one"),
        (damping.Damping.half_angle, "numerator * above", "2 * numerator * above"),
        (damping._law, "max(either - a_alone - SPREAD, 0)", "either"),
        (damping.size_classes, "map(leading, columns)", "c + 1 for c in columns"),
        (_Pair.__missing__, "min(start, turn - end)", "start"),
        (Cover.weight, "2 * prod", "prod"),
        (Cover.__init__, "if not {*pairs[i]} & {*pairs[j]}", ""),
        (Leaders._moduli, "(u + v)", "max(u, v)"),
        (Leaders._at_radii, "c + gone", "c"),
        (checker.skipped, "len({*p, *q}) == 4", "True"),
        (checker.skipped, "below + turn - most", "turn"),
        (checker.skipped, "u + v", "u"),
        (checker.skipped, "high - low + 1", "1"),
        (checker.pair_bound, "(t + 1) * delta, 3", "t * delta, 3"),
        (checker.pair_bound, "h(without_a, c - s)", "h(z.radii, c - s)"),
    ],
    statements.intervals: [
        (NodeSum.interval, " - self._aliases", ""),
        (NodeSum.interval, " + self._lost", ""),
        (NodeSum.error, "(skipped + rounding)", "rounding"),
        (NodeSum.error, " + 2 * len(self.pending())", ""),
        (checker.enclose, "down.subtract(low, aliases)", "low"),
        (checker.enclose, "up.add(high, lost)", "high"),
        (checker.enclose, "total - rounding - error", "total - rounding"),
        (checker.enclose, "total + rounding + error", "total + rounding"),
    ],
}


@pytest.mark.parametrize(
    ("statement", "function", "right", "wrong"),
    [(statement, *fault) for statement, faults in FAULTS.items() for fault in faults],
)
def test_a_planted_fault_is_caught(statement, function, right, wrong, monkeypatch):
    source, names = textwrap.dedent(inspect.getsource(function)), dict(function.__globals__)
    assert right in source
    exec(source.replace(right, wrong), names)
    monkeypatch.setattr(function, "__code__", names[function.__name__].__code__)
    with pytest.raises((AssertionError, checker.Refuted)):
        statement()
