"""Faults planted in the bounds and in the checker, each with a test that notices it."""

import inspect
from functools import cached_property
from importlib import import_module
from types import CodeType

BOUNDS, DAMPING, TILT = (f"methods.circle.{name}" for name in ("bounds", "damping", "tilt"))
CHECKER = "checkers.circle"
MUTANTS = [
    (BOUNDS, "low - rounding - aliases", "low - rounding"),
    (BOUNDS, "self.order - self.choices.die + 1", "self.order"),
    (BOUNDS, "radii = self.choices.inner, self.choices.outer", "radii = [self.choices.inner]"),
    (BOUNDS, "radii = self.choices.inner, self.choices.outer", "radii = [self.choices.outer]"),
    (BOUNDS, "Window(low, high + most)", "Window(low, high)"),
    (BOUNDS, "else low + most, high)", "else low, high)"),
    (BOUNDS, "self._raised(die - 1) / blur", "1 / blur"),
    (BOUNDS, "(high + rounding) / blur", "(high + rounding)"),
    (BOUNDS, "psi = 2 * stretch.length", "psi = stretch.length"),
    (BOUNDS, "steep / (2 * k)", "steep / (3 * k)"),
    (BOUNDS, "min(flat / order,", "min(flat / order / 2,"),
    (BOUNDS, "crowd += psi", "crowd += psi * (not stretch.evaluated)"),
    (BOUNDS, "(3 * self.choices.die", "(4 * self.choices.die"),
    (BOUNDS, "(1 + self._raised(length) +", "(1 +"),
    (BOUNDS, "k * (1 - window.low)", "k * -window.low"),
    (DAMPING, "last * greatest", "first * greatest"),
    (DAMPING, "last * greatest", "last * least"),
    (DAMPING, "three - 4 * x * x", "three - 3 * x * x"),
    (DAMPING, "decay(2 * total", "decay(3 * total"),
    (TILT, "q * r // (q + r or 1)", "min(q, r)"),
    (TILT, "size - size % (2 * j)", "size"),
    (CHECKER, "lower -= chernoff", "lower -= 0 * chernoff"),
    (CHECKER, "order - die + 1", "order"),
    (CHECKER, "high + die - 1, 1)", "high, 1)"),
    (CHECKER, "mean(low + die - 1 if low", "mean(low if low"),
    (CHECKER, " * real_power(z, die - 1)", ""),
    (CHECKER, "crowd += 2 * length", "crowd += length"),
    (CHECKER, "steep / (2 * k)", "steep / (3 * k)"),
    (CHECKER, "min(flat / order,", "min(flat / order / 2,"),
    (CHECKER, "(3 * die", "(4 * die"),
    (CHECKER, "(1 + far) / (1 + z)", "1 / (1 + z)"),
    (CHECKER, "(k + length - 1) * greatest", "k * greatest"),
    (CHECKER, "(3 - 4 * x * x)", "(3 - 3 * x * x)"),
    (CHECKER, "q * r / (q + r or 1)", "min(q, r)"),
    (CHECKER, "(size - size % (2 * j))", "size"),
]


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
