"""What Coq's standard library becomes in Python. These tables are trusted, and tested."""

# Each function as a template over its arguments. `//` rounds down like Z.div, but raises where that
# gives 0 for a divisor of 0. So a translation may raise, but it never returns another result.
FUNCTIONS = {
    "Z.add": "{0} + {1}",
    "Z.sub": "{0} - {1}",
    "Z.opp": "-{0}",
    "Z.mul": "{0} * {1}",
    "Z.div": "{0} // {1}",
    "Z.abs": "abs({0})",
    "Z.min": "min({0}, {1})",
    "Z.max": "max({0}, {1})",
    "Z.lcm": "lcm({0}, {1})",
    "Z.log2_up": "max({0} - 1, 0).bit_length()",
    "Z.eqb": "{0} == {1}",
    "Z.ltb": "{0} < {1}",
    "Z.leb": "{0} <= {1}",
    "Z.gtb": "{0} > {1}",
    "Z.geb": "{0} >= {1}",
    "Z.of_nat": "{0}",
    "Z.to_nat": "max({0}, 0)",
    "Pos.mul": "{0} * {1}",
    "negb": "not {0}",
    "fst": "{0}[0]",
    "snd": "{0}[1]",
    "length": "len({0})",
    "app": "[*{0}, *{1}]",
    "last": "{0}[-1] if {0} else {1}",
    "combine": "list(zip({0}, {1}, strict=False))",
}

# These take a `fun x => body` or `fun x y => body` first, and are loops in Python.
LOOPS = {
    "map": "[{body} for {x} in {0}]",
    "forallb": "all({body} for {x} in {0})",
    "fold_right": "reduce(lambda {y}, {x}: {body}, reversed({1}), {0})",
}

TYPES = {
    "z": "int",
    "positive": "int",
    "nat": "int",
    "bool": "bool",
    "list": "list[{0}]",
    "prod": "tuple[{0}, {1}]",
    "option": "Some[{0}] | None",
}

# How a constructor is built from its arguments.
CONSTRUCTORS = {
    "Z0": "0",
    "Zpos": "{0}",
    "Zneg": "-{0}",
    "XH": "1",
    "XO": "2 * {0}",
    "XI": "2 * {0} + 1",
    "O": "0",
    "S": "{0} + 1",
    "True": "True",
    "False": "False",
    "Nil": "[]",
    "Cons": "[{0}, *{1}]",
    "Pair": "({0}, {1})",
    "None": "None",
    "Some": "Some({0})",
}

# How it is recognised in the value {0}, and where its arguments then are.
PATTERNS = {
    "O": ("{0} == 0", []),
    "S": ("{0} > 0", ["{0} - 1"]),
    "True": ("{0}", []),
    "False": ("not {0}", []),
    "Nil": ("not {0}", []),
    "Cons": ("{0}", ["{0}[0]", "{0}[1:]"]),
    "Pair": ("True", ["{0}[0]", "{0}[1]"]),
    "None": ("{0} is None", []),
    "Some": ("{0} is not None", ["{0}.value"]),
}

PRELUDE = """
from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from math import lcm
from typing import Generic, Literal, TypeAlias, TypeVar
"""

SOME = """
T = TypeVar("T")

@dataclass(slots=True)
class Some(Generic[T]):
    value: T
"""
