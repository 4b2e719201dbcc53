"""Choices made at random stay sound, and faults in the bounds do not go unseen."""

import ast
from pathlib import Path

import pytest

from sharpknap.methods.circle.rows import bands, bounds, damping, kernels, nodes, tilting
from tests.methods.circle.rows.support import agree, derived, exactly, planted, untuned


def test_random_choices_give_no_wrong_interval():
    for problem, _, (lower, upper) in untuned():
        assert lower <= exactly(problem) <= upper, problem
    informative = [proof for _, proof, (lower, _) in untuned() if lower > 0]
    used = {kind for proof in informative for kind, _ in [*proof.steps, *proof.moves]}
    assert used >= {"shear", "tighten", "drop", "close", "cut", "outside", "skip", "evaluate"}


FAULTS = [
    (bounds.interval, " - gained", ""),
    (bounds.interval, "upper + lost", "upper"),
    (bands.closed, "low - 1", "low - 2"),
    (bounds.interval, " - _aliases(bands, tilting, proof)", ""),
    (bounds.interval, "inner - error", "inner"),
    (bounds.interval, "outer + error", "outer"),
    (bounds.interval, "-overhang", "0"),
    (bounds._aliases, "(circle.weaker, circle.stronger)", "(circle.weaker,)"),
    (bounds._aliases, "(circle.weaker, circle.stronger)", "(circle.stronger,)"),
    (bounds._skipped, "2 * weighted", "weighted"),
    (bounds._skipped, "2 * plain", "plain"),
    (bounds._evaluated, "2 * others", "others"),
    (bands.tightened, "spare + by", "spare"),
    (bands.divided, "high + 1", "high + 2"),
    (bands.sheared, "end - times", "end + times"),
    (damping.Level.bound, " - radius", ""),
    (damping.Level.paired, "s * t // (s + t or 1)", "min(s, t)"),
    (damping.Form.bound, "min(a * g, b * g)", "max(a * g, b * g)"),
    (damping.first_level, "2 * bits - 1", "2 * bits - 2"),
    (kernels.Kernel.coefficient, "spread if outer else -spread", "spread"),
    (kernels.Kernel._height, "2 / (self.faces * gap)", "1 / (self.faces * gap)"),
    (kernels.tail_factor, "return arms + ", "return "),
    (kernels.tail_factor, "near[i] * near[j]", "0"),
    (nodes.characteristic, "x * v + y * u >> bits)", "x * v - y * u >> bits)"),
    (tilting.Tilting.at, "power + t", "power"),
]


@pytest.mark.parametrize(("function", "old", "new"), FAULTS)
def test_a_planted_fault_parts_them_from_the_checker(function, old, new):
    with planted(function, old, new):
        faulty = ((case, derived(*case[:2])) for case in untuned())
        assert any(found != case[2] and not agree(*case[:2], found) for case, found in faulty)


def test_the_bounds_hold_no_float_and_import_no_tuning():
    for file in Path(bounds.__file__).parent.glob("*.py"):
        if file.stem not in ("__init__", "cost", "certificate"):
            for node in ast.walk(ast.parse(file.read_text("utf-8"))):
                assert not isinstance(getattr(node, "value", None), float), file
                if isinstance(node, ast.ImportFrom):
                    assert not {"tuning", "cost", "floats"} & set(node.module.split(".")), file
