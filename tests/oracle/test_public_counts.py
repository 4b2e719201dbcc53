"""Counts that others computed or published. These skip without the public files.

A row that takes more than a second or so is skipped too, unless SHARPKNAP_WORK allows it.
"""

import os
from functools import cache

import pytest

from sharpknap import LimitError, count, load, mpq
from sharpknap.formats.json_problems import problem_from_json
from tests.support.public_data import DATA, needs_public_data, published_counts, reference_counts

pytestmark = needs_public_data

WORK = os.environ.get("SHARPKNAP_WORK", "1")
OPTIONS = {
    "voting/states_votes.csv": {"quota": 270},
    "voting/eec1957.csv": {"quota": 12},
    "table_csv/HairEyeColor.csv": {"factors": ("Hair", "Eye")},
}
ROWS = reference_counts()


@cache
def problems_in(file):
    return load(DATA / file, **OPTIONS.get(file, {}))


@pytest.mark.parametrize(
    ("file", "instance", "expected"), ROWS, ids=[f"{f}:{i}" for f, i, _ in ROWS]
)
def test_a_reference_count_is_enclosed(file, instance, expected):
    problem = problems_in(file)[instance - 1]
    if getattr(problem, "source", None) is not None:  # the only weighted file has three fair bits
        expected = mpq(expected, 8)
    try:
        answer = count(problem, max_work=WORK if file.startswith("orlib") else None)
    except LimitError as refusal:
        assert file.startswith("orlib")
        assert refusal.best is None or refusal.best.lower <= expected <= refusal.best.upper
        pytest.skip(str(refusal))
    assert answer.lower <= expected <= answer.upper <= answer.lower * mpq(101, 100)


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        (f, c)
        for f, _, c in ROWS
        if f.startswith(("pisinger_plain/f", "pisinger_plain/knapPI_1_100_"))
    ],
)
def test_the_papers_method_on_real_files(file, expected):
    answer = count(problems_in(file)[0], "1/10", method="paper", check=file.endswith("375"))
    assert answer.lower <= expected <= answer.upper <= answer.lower * mpq(11, 10)


@pytest.mark.parametrize("published", published_counts(), ids=lambda published: published["name"])
def test_a_published_count_comes_out(published):
    assert count(problem_from_json(published["problem"]), 0).upper == int(published["count"])
