"""Planting a fault in the running package."""

import inspect
import sys
from collections.abc import Callable
from contextlib import ExitStack, contextmanager
from importlib import import_module
from types import CodeType, FunctionType
from typing import NamedTuple
from unittest.mock import patch


class Fault(NamedTuple):
    """Once planted, it makes each of the `methods` wrong on that `problem` of the cases."""

    name: str
    plant: Callable
    problem: str
    methods: str = "paper"


def functions_of(namespace, filename):
    """Every function that a module or class defines, behind whatever decorates it."""
    for member in list(vars(namespace).values()):
        for wrapper in ("fget", "func", "__func__", "__wrapped__"):
            member = getattr(member, wrapper, member)
        if isinstance(member, FunctionType) and member.__code__.co_filename == filename:
            yield member
        elif inspect.isclass(member) and member.__module__ == namespace.__name__:
            yield from functions_of(member, filename)


def codes_of(code):
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from codes_of(constant)


@contextmanager
def running(module, source):
    """The module's functions run this source instead, whoever has imported them."""
    compiled = {
        code.co_qualname: code for code in codes_of(compile(source, module.__file__, "exec"))
    }
    before = {function: function.__code__ for function in functions_of(module, module.__file__)}
    try:
        for function, code in before.items():
            if not code.co_qualname.endswith("<lambda>"):
                function.__code__ = compiled[code.co_qualname]
        yield
    finally:
        for function, code in before.items():
            function.__code__ = code


def edited(name, old, new):
    """A fault that replaces one piece of a module's text."""

    def plant():
        module = import_module(f"sharpknap.{name}")
        source = inspect.getsource(module)
        assert source.count(old) == 1, f"{name} has changed: bring the catalogue up to date"
        return running(module, source.replace(old, new))

    return plant


def distorted(name, path, change):
    """A fault that passes each result of a function or method through `change`."""

    @contextmanager
    def plant():
        *owners, attribute = path.split(".")
        owner = import_module(f"sharpknap.{name}")
        owner = getattr(owner, owners[0]) if owners else owner
        original = getattr(owner, attribute)
        loaded = [module for key, module in sys.modules.items() if key.startswith("sharpknap.")]
        with ExitStack() as patches:
            for holder in {owner, *(m for m in loaded if vars(m).get(attribute) is original)}:
                patches.enter_context(
                    patch.object(holder, attribute, lambda *a, **k: change(original(*a, **k)))
                )
            yield

    return plant
