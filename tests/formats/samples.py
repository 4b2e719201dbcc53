"""The sample files of the manual, what each one states, and helpers for reading."""

import re
from dataclasses import replace

import pytest

from sharpknap.formats.options import CHOICES, ReadOptions
from sharpknap.formats.reading import loads, read_entries
from sharpknap.model.errors import InputError
from sharpknap.model.problems import Knapsack, MultiKnapsack, Table
from sharpknap.model.sources import ProductSource
from tests.support.paths import EXAMPLES

FOLDER = EXAMPLES / "formats"

FIVE = Knapsack([3, 5, 7, 11, 13], 20)
THREE = Knapsack([3, 5, 7], 10)
TWO_ROWS = MultiKnapsack([[3, 5, 7, 11, 13], [9, 2, 6, 4, 1]], [20, 12])

# File: its format, the options that it needs, and its problems.
SAMPLES = {
    "problems.jsonl": ("json", {}, [FIVE, Table([4, 4], [4, 4])]),
    "pisinger.txt": ("pisinger", {}, [FIVE]),
    "pisinger.csv": ("pisinger_csv", {}, [FIVE, THREE]),
    "kplib.kp": ("kplib", {}, [FIVE]),
    "jooken.in": ("jooken", {}, [FIVE]),
    "orlib.txt": ("orlib", {}, [TWO_ROWS, THREE]),
    "orlib_named.txt": ("orlib", {}, [TWO_ROWS, THREE]),
    "knapsack.opb": ("opb", {}, [FIVE]),
    "weighted.opb": (
        "opb",
        {},
        [Knapsack([1, 1], 1, relation=">=", source=ProductSource(["1/4", "1/10"]))],
    ),
    "knapsack.lp": ("lp", {}, [FIVE]),
    "knapsack.mps": ("mps", {}, [FIVE]),
    "coins.latte": (
        "latte",
        {},
        [Knapsack([1, 5, 10, 25], 100, relation="=", bounds=[100, 20, 10, 4])],
    ),
    "items.csv": ("items", {"capacity": 5}, [Knapsack(["5/4", "5/2", "2/5", 3, "2401/2"], 5)]),
    "votes.csv": (
        "votes",
        {"quota": 1951},
        [Knapsack([1450, 1200, 350, 900], 1951, relation=">=")],
    ),
    "wide.csv": ("table", {}, [Table([1519, 2253, 51], [55, 1505, 2263])]),
    "long.csv": ("table", {"factors": ("Dose", "Outcome")}, [Table([14, 14], [16, 12])]),
}


def sample_text(name):
    return (FOLDER / name).read_text(encoding="utf-8")


def nameless(problems):
    return [replace(problem, name=None) for problem in problems]


def one(content, **options):
    [problem] = loads(content, **options)
    return problem


def entries_of(tmp_path, content, name="file", **options):
    path = tmp_path / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_entries(path, ReadOptions(**options))


def refusal(content, error=InputError, **options):
    """The message with which this content is refused."""
    with pytest.raises(error) as caught:
        loads(content, **options)
    return str(caught.value)


def offered(message):
    """The options that a refusal offers, as keywords of `load`. A column's name is None."""
    found = []
    for negated, option, word in re.findall(r"--(no-)?([a-z]+)(?: (\w+))?", message):
        if option in ("header", "labels"):
            found.append((option, not negated))
        else:
            found.append((option, word if word in CHOICES.get(option, ()) else None))
    return found


def following_hints(read, truths, **options):
    """The problem, for a user who answers each question by `truths`; and how many there were."""
    for questions in range(len(truths) + 1):
        try:
            return read(**options), questions
        except InputError as error:
            answers = {
                option: truths[option]
                for option, value in offered(str(error))
                if option in truths.keys() - options.keys() and value in (None, truths[option])
            }
            assert answers, f"no true answer is offered, given {options}: {error}"
            options |= [next(iter(answers.items()))]
    raise AssertionError("unreachable: every truth was given")
