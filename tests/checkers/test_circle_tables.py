"""The lone checker for tables, on altered files. tests/methods/circle/tables tests its bounds."""

import json
import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest

from sharpknap import Table, certify
from sharpknap.checkers import circle_tables
from sharpknap.checkers.circle_tables import Malformed, Refuted, TooLarge, check

TABLE = Table([60, 0, 75, 90], [4, 5, 6, 7, 8, 9, 186], name="a dominant column")


@cache
def original():
    return certify(TABLE, method="circle").text


def altered(**changes):
    """A change is a new value, or a function of the old one."""
    found = json.loads(original())
    for key, change in changes.items():
        found[key] = change(found[key]) if callable(change) else change
    return json.dumps({key: value for key, value in found.items() if value is not None})


def test_the_problem_and_its_bounds_come_back():
    problem, lower, upper = check(original().encode("utf-16"))
    assert Table(problem["rows"], problem["columns"], name=problem["name"]) == TABLE
    assert lower <= 15 * 21 * 28 * 36 * 45 * 55 <= upper  # every row has room for all but 186
    assert json.loads(original())["clips"]


def test_a_stored_certificate_still_holds():
    stored = Path(__file__).with_name("circle_table_v1.json")
    _, lower, upper = check(stored.read_bytes())
    assert lower <= 239382173 <= upper


REFUTED = [
    ({"lower": lambda x: int(x) * 10001 // 10000}, "lower bound"),
    ({"upper": lambda x: int(x) * 9999 // 10000}, "upper bound"),
    ({"problem": lambda p: p | {"rows": [60, 0, 75, 91]}}, "lower bound"),
    ({"problem": lambda p: p | {"columns": [4, 5, 6, 7, 8, 10, 185]}}, "bound"),
    ({"problem": lambda p: p | {"rows": [5, 130, 90]}}, "bound"),
    ({"problem": lambda p: p | {"rows": [225]}}, "lower bound"),
    ({"problem": lambda p: p | {"rows": [60, 1, 74, 90]}}, "order"),
    ({"tree": lambda t: t[:-1]}, "uncovered"),
    ({"tree": lambda t: t + "."}, "more letters"),
    ({"tree": lambda t: t.replace("*", ".", 1)}, "bound"),
    ({"tree": lambda t: t.replace("*", "/", 1)}, "does not suit"),
    ({"tree": "**"}, "does not suit"),
    ({"tree": "?."}, "does not suit"),
    ({"orders": [8, 9, 1]}, "odd"),
    ({"orders": [9, 9, 3]}, "the order 1"),
    ({"radii": [5, 5, 6]}, "no two"),
    ({"radii": [0, 5, 6]}, "positive"),
    ({"radii": [4, 5, 6, 6]}, "each row"),
    ({"below": lambda y: y[::-1]}, "wrong side"),
    ({"below": lambda y: y[:1]}, "below and above"),
    ({"above": lambda _: json.loads(original())["below"]}, "wrong side"),
    ({"clips": []}, "bound"),
    ({"clips": [{"row": 0, "cap": 50, "radii": [1, 2, 3]}]}, "largest"),
    ({"clips": [{"row": 3, "cap": 50, "radii": [1, 2, 3]}]}, "largest"),
    ({"clips": [{"row": 2, "cap": 0, "radii": [1, 2, 3]}]}, "not positive"),
    ({"clips": lambda clips: [clip | {"cap": 1} for clip in clips]}, "not positive"),
    (
        dict.fromkeys(
            ["precision", "clips", "radii", "orders", "below", "above", "leaders", "tree"]
        ),
        "no evidence",
    ),
]
MALFORMED = [
    ({"version": 2}, "version 1"),
    ({"format": "sharpknap-certificate"}, "version 1"),
    ({"extra": 1}, "the keys"),
    ({"radii": None}, "the keys"),
    ({"lower": -1}, r"certificate\.lower"),
    ({"upper": 1e30}, r"certificate\.upper"),
    ({"leaders": True}, "whole number"),
    ({"tree": ["."]}, "text"),
    ({"above": [1, 2]}, r"above\[0\]: expected a list"),
    ({"problem": lambda p: p | {"kind": "knapsack"}}, "table"),
    ({"problem": lambda p: p | {"bounds": [1]}}, "the keys"),
    ({"problem": lambda p: p | {"rows": ["٦٠", 165]}}, r"rows\[0\]"),
]
TOO_LARGE = [
    ({"precision": 10**12}, "seconds"),
    ({"precision": 10**5}, "seconds"),
    ({"leaders": 1000}, "leaders"),
    ({"tree": lambda _: "/" * 2 * 10**7}, "seconds"),
    ({"lower": lambda _: "9" * 10**7}, "seconds"),
    ({"radii": [1, 2, "9" * 20_000]}, "seconds"),
    ({"problem": lambda p: p | {"rows": [1] * 1000, "columns": [1] * 1000}}, "seconds"),
]


@pytest.mark.parametrize(
    ("error", "changes", "message"),
    [(Refuted, *case) for case in REFUTED]
    + [(Malformed, *case) for case in MALFORMED]
    + [(TooLarge, *case) for case in TOO_LARGE],
)
def test_an_altered_certificate_is_rejected(error, changes, message):
    with pytest.raises(error, match=message):
        check(altered(**changes))


@pytest.mark.parametrize("text", ["", "[]", "[" * 10**5, b"\xff", '{"lower": 1, "lower": 2}'])
def test_other_text_is_malformed(text):
    with pytest.raises(Malformed):
        check(text)


def test_it_runs_alone(tmp_path):
    files = {0: original(), 1: altered(upper=1), 2: "{", 3: altered(precision=10**12)}
    for status, text in files.items():
        (tmp_path / str(status)).write_text(text)
        assert circle_tables.main([str(tmp_path / str(status))]) == status
    assert circle_tables.main([]) == circle_tables.main([str(tmp_path / "missing")]) == 2
    command = [sys.executable, "-I", "-S", circle_tables.__file__, tmp_path / "0"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert '"rows": ["60", "0", "75", "90"]' in printed and "holds: " in printed
