"""Proved counts of knapsack solutions and contingency tables, in exact arithmetic.

The names below are the public API, which docs/api.md describes.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from sharpknap.model.answers import Answer, LemmaReport, Marginal, Quantile
from sharpknap.model.errors import InputError, LemmaViolation, NoSolutionError, SharpknapError
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.limits import LimitError
from sharpknap.model.problems import Halfspaces, Knapsack, MultiKnapsack, Problem, Table
from sharpknap.model.sources import LayeredSource, MarkovSource, ProductSource, SymmetricSource
from sharpknap.model.sums import Item, Sum

if TYPE_CHECKING:
    from sharpknap.certificates.certifying import Certificate, certify
    from sharpknap.certificates.rechecking import Recheck, recheck
    from sharpknap.formats.reading import load, loads
    from sharpknap.formats.writing import dumps
    from sharpknap.judge.audit.auditing import audit
    from sharpknap.judge.audit.reports import AuditReport
    from sharpknap.judge.verification import Verification, verify
    from sharpknap.oracle.batch import count_many
    from sharpknap.oracle.checking import check
    from sharpknap.oracle.counting import count
    from sharpknap.oracle.learning import learn
    from sharpknap.oracle.marginals import marginals
    from sharpknap.oracle.quantiles import quantile
    from sharpknap.oracle.sampling import sample, samples
    from sharpknap.oracle.thresholds import count_at
    from sharpknap.paper.s6_learning import Fail, Learned

# Imported on first use, to keep start-up light.
_HOMES = {
    "AuditReport": "judge.audit.reports",
    "Fail": "paper.s6_learning",
    "Learned": "paper.s6_learning",
    "Verification": "judge.verification",
    "audit": "judge.audit.auditing",
    "Certificate": "certificates.certifying",
    "Recheck": "certificates.rechecking",
    "certify": "certificates.certifying",
    "recheck": "certificates.rechecking",
    "check": "oracle.checking",
    "count": "oracle.counting",
    "count_at": "oracle.thresholds",
    "marginals": "oracle.marginals",
    "quantile": "oracle.quantiles",
    "count_many": "oracle.batch",
    "dumps": "formats.writing",
    "learn": "oracle.learning",
    "load": "formats.reading",
    "loads": "formats.reading",
    "sample": "oracle.sampling",
    "samples": "oracle.sampling",
    "verify": "judge.verification",
}

__all__ = [
    "Answer",
    "AuditReport",
    "Certificate",
    "Fail",
    "Halfspaces",
    "InputError",
    "Item",
    "Knapsack",
    "LayeredSource",
    "Learned",
    "LemmaReport",
    "LemmaViolation",
    "LimitError",
    "Marginal",
    "MarkovSource",
    "MultiKnapsack",
    "NoSolutionError",
    "Problem",
    "ProductSource",
    "Quantile",
    "Recheck",
    "SharpknapError",
    "Sum",
    "SymmetricSource",
    "Table",
    "Verification",
    "audit",
    "certify",
    "check",
    "count",
    "count_at",
    "count_many",
    "dumps",
    "learn",
    "load",
    "loads",
    "marginals",
    "mpq",
    "mpz",
    "quantile",
    "recheck",
    "sample",
    "samples",
    "verify",
]

if not TYPE_CHECKING:  # hidden from type checkers, so that a misspelt name stays an error

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'sharpknap' has no attribute {name!r}")
        return getattr(import_module(f"sharpknap.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
