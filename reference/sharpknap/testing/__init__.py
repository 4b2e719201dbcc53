"""Testing a counter from Python: hypothesis strategies, assertions and a pytest plugin.

docs/auditing.md describes them.
"""

from sharpknap.testing.assertions import assert_count, assert_counter, assert_sampler
from sharpknap.testing.per_family import AuditCounter
from sharpknap.testing.strategies import (
    halfspaces,
    integer_knapsacks,
    knapsacks,
    multi_knapsacks,
    problems,
    sources,
    sums,
    tables,
)

__all__ = [
    "AuditCounter",
    "assert_count",
    "assert_counter",
    "assert_sampler",
    "halfspaces",
    "integer_knapsacks",
    "knapsacks",
    "multi_knapsacks",
    "problems",
    "sources",
    "sums",
    "tables",
]
