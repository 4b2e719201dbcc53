"""Proved counts of knapsack solutions and contingency tables, in exact arithmetic.

The names below are the public API, which docs/api.md describes.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from sharpknap.model.answers import Answer, LemmaReport
from sharpknap.model.errors import (
    InputError,
    LemmaViolation,
    LimitError,
    NoSolutionError,
    SharpknapError,
)
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.problems import Halfspaces, Knapsack, MultiKnapsack, Problem, Table
from sharpknap.model.sources import LayeredSource, MarkovSource, ProductSource, SymmetricSource

if TYPE_CHECKING:
    from sharpknap.formats.reading import load, loads
    from sharpknap.formats.writing import dumps
    from sharpknap.oracle.counting import check, count
    from sharpknap.oracle.learning import learn
    from sharpknap.oracle.sampling import sample, samples
    from sharpknap.paper.s6_learning import Fail, Learned

# Imported on first use, to keep start-up light.
_HOMES = {
    "check": "oracle.counting",
    "count": "oracle.counting",
    "dumps": "formats.writing",
    "Fail": "paper.s6_learning",
    "Learned": "paper.s6_learning",
    "learn": "oracle.learning",
    "sample": "oracle.sampling",
    "samples": "oracle.sampling",
    "load": "formats.reading",
    "loads": "formats.reading",
}

__all__ = [
    "Answer",
    "Fail",
    "Halfspaces",
    "InputError",
    "Knapsack",
    "LayeredSource",
    "Learned",
    "LemmaReport",
    "LemmaViolation",
    "LimitError",
    "MarkovSource",
    "MultiKnapsack",
    "NoSolutionError",
    "Problem",
    "ProductSource",
    "SharpknapError",
    "SymmetricSource",
    "Table",
    "check",
    "count",
    "dumps",
    "learn",
    "load",
    "loads",
    "mpq",
    "mpz",
    "sample",
    "samples",
]

if not TYPE_CHECKING:  # hidden from type checkers, so that a misspelt name stays an error

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'sharpknap' has no attribute {name!r}")
        return getattr(import_module(f"sharpknap.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
