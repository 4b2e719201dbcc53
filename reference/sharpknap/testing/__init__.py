"""Testing a counter from Python: hypothesis strategies, assertions and a pytest plugin.

docs/auditing.md describes them.
"""

from sharpknap.testing.assertions import assert_count, assert_counter
from sharpknap.testing.strategies import (
    halfspaces,
    integer_knapsacks,
    knapsacks,
    multi_knapsacks,
    problems,
    sources,
    tables,
)

__all__ = [
    "assert_count",
    "assert_counter",
    "halfspaces",
    "integer_knapsacks",
    "knapsacks",
    "multi_knapsacks",
    "problems",
    "sources",
    "tables",
]
