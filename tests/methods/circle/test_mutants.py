"""Faults planted in the bounds and in the checker, and the test that notices each."""

import inspect
from functools import cached_property
from importlib import import_module
from types import CodeType

import pytest

from tests.methods.circle import test_bounds

BOUNDS, DAMPING, TILT = (f"methods.circle.{name}" for name in ("bounds", "damping", "tilt"))
CHECKER = "checkers.circle"
MUTANTS = {
    ("tail", "outer"): [
        (BOUNDS, "low - rounding - aliases", "low - rounding"),
        (BOUNDS, "self.order - self.choices.die + 1", "self.order"),
        (BOUNDS, "radii = self.choices.inner, self.choices.outer", "radii = [self.choices.inner]"),
        (CHECKER, "lower -= chernoff", "lower -= 0 * chernoff"),
    ],
    ("tail", "order"): [
        (BOUNDS, "radii = self.choices.inner, self.choices.outer", "radii = [self.choices.outer]"),
    ],
    ("before a lump", "skipped"): [
        (BOUNDS, "Window(low, high + most)", "Window(low, high)"),
        (BOUNDS, "self._raised(die - 1) / blur", "1 / blur"),
        (CHECKER, "high + die - 1, 1)", "high, 1)"),
        (CHECKER, " * real_power(z, die - 1)", ""),
    ],
    ("range", "skipped"): [
        (BOUNDS, "else low + most, high)", "else low, high)"),
    ],
    ("before a lump", "short"): [
        (BOUNDS, "(high + rounding) / blur", "(high + rounding)"),
        (BOUNDS, "psi = 2 * stretch.length", "psi = stretch.length"),
        (BOUNDS, "crowd += psi", "crowd += psi * (not stretch.evaluated)"),
        (BOUNDS, "(3 * self.choices.die", "(4 * self.choices.die"),
        (DAMPING, "decay(2 * total", "decay(3 * total"),
        (CHECKER, "crowd += 2 * length", "crowd += length"),
        (CHECKER, "(3 * die", "(4 * die"),
    ],
    ("on a lump", "rungs"): [
        (BOUNDS, "steep / (2 * k)", "steep / (3 * k)"),
        (DAMPING, "last * greatest", "first * greatest"),
        (CHECKER, "steep / (2 * k)", "steep / (3 * k)"),
        (CHECKER, "(k + length - 1) * greatest", "k * greatest"),
    ],
    ("equality", "rungs"): [
        (BOUNDS, "min(flat / order,", "min(flat / order / 2,"),
        (BOUNDS, "(1 + self._raised(length) +", "(1 +"),
        (DAMPING, "last * greatest", "last * least"),
        (DAMPING, "three - 4 * x * x", "three - 3 * x * x"),
        (CHECKER, "min(flat / order,", "min(flat / order / 2,"),
        (CHECKER, "(1 + far) / (1 + z)", "1 / (1 + z)"),
        (CHECKER, "(3 - 4 * x * x)", "(3 - 3 * x * x)"),
    ],
    ("equality", "precision"): [
        (BOUNDS, "k * (1 - window.low)", "k * -window.low"),
    ],
    ("range", "rungs"): [
        (TILT, "q * r // (q + r or 1)", "min(q, r)"),
        (CHECKER, "q * r / (q + r or 1)", "min(q, r)"),
    ],
    ("equality", "order"): [
        (TILT, "size - size % (2 * j)", "size"),
        (CHECKER, "(size - size % (2 * j))", "size"),
    ],
    ("before a lump", "inner"): [
        (CHECKER, "order - die + 1", "order"),
    ],
    ("range", "die"): [
        (CHECKER, "mean(low + die - 1 if low", "mean(low if low"),
    ],
}
"""Under the case and the bad choice at which method, checker and truth then part ways."""


def functions(holder, module):
    for value in vars(holder).values():
        value = value.func if isinstance(value, cached_property) else value
        if inspect.isfunction(value) and value.__module__ == module:
            yield value
        elif inspect.isclass(value) and value.__module__ == module:
            yield from functions(value, module)


def compiled(code):
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant.co_qualname, constant
            yield from compiled(constant)


def plant(name, old, new, monkeypatch):
    module = import_module(f"sharpknap.{name}")
    source = inspect.getsource(module)
    assert source.count(old) == 1
    codes = dict(compiled(compile(source.replace(old, new), module.__file__, "exec")))
    for function in functions(module, module.__name__):
        if function.__code__.co_qualname in codes:
            monkeypatch.setattr(function, "__code__", codes[function.__code__.co_qualname])


@pytest.mark.parametrize(
    ("killer", "mutant"), [(k, m) for k, some in MUTANTS.items() for m in some]
)
def test_the_mutant_dies(killer, mutant, monkeypatch):
    test_bounds.tuned(killer[0])  # by the true code
    plant(*mutant, monkeypatch)
    with pytest.raises(AssertionError):
        test_bounds.test_bad_choices_stay_sound_and_the_checker_agrees(*killer)
