"""Pisinger, kplib, Jooken and OR-Library files, which are easy to take for one another."""

import pytest

from sharpknap.formats.reading import loads
from sharpknap.model.problems import Knapsack, MultiKnapsack
from tests.formats.samples import FIVE, THREE, TWO_ROWS, entries_of, refusal, sample_text


def rewrapped(text, width):
    words = text.split()
    return "\n".join(" ".join(words[k : k + width]) for k in range(0, len(words), width))


SINGLE = "5 2 0\n10 13 18 31 7\n3 5 7 11 13\n9 2 6 4 1\n20 12\n"


@pytest.mark.parametrize(
    ("content", "problems"),
    [
        (sample_text("pisinger.txt") + "1 1 0 1 0\n", [FIVE]),
        ("2 9\n1 4\n1 7\n0 1\n", [Knapsack([4, 7], 9)]),
        ("1 9\n1 4\n1\n", [Knapsack([4], 9)]),
        ("0 9\n", [Knapsack([], 9)]),
        ("2 0.3\n1 0.1\n1 -0.2\n", [Knapsack(["1/10", "-1/5"], "3/10")]),
        ("2\n1 9 4\n2 9 7\n10\n", [Knapsack([4, 7], 10)]),
        ("1\n1 2 0\n9\n4\n5\n6 7\n", [MultiKnapsack([[4], [5]], [6, 7])]),
        (SINGLE, [TWO_ROWS]),
        ("2 5\n10 13 18 31 7\n20 12\n3 5 7 11 13\n9 2 6 4 1\n49\n", [TWO_ROWS]),
        (rewrapped(sample_text("orlib.txt"), 7), [TWO_ROWS, THREE]),
        (rewrapped(sample_text("orlib.txt"), 1), [TWO_ROWS, THREE]),
    ],
)
def test_the_shape_tells_the_format(content, problems):
    assert loads(content) == problems


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("3 9\n1 4\n1 7\n", "line 1: announces 3 items, but only 2 follow"),
        ("1 9\n1 4\n1 7\n", "line 3: expected nothing but a line of zeros and ones"),
        ("2 9\n1 4\n1 7 3\n", "line 3: expected 'profit weight', found 3 values"),
        ("2 9\n1 4\n1 x\n", "line 3: expected a number"),
        ("2 9\n1 4\n1 1_0\n", "line 3: expected a number"),
        ("2.5 9\n1 4\n1 7\n", "the number of items: expected a whole number"),
        ("1\n9\n1 4\n1 7\n", "line 4: expected nothing more"),
        ("2\n0 9 4\n2 9 7\n10\n", "line 3: expected item 1, found item 2"),
        (SINGLE + "7\n", "line 6: more numbers"),
        (sample_text("orlib.txt")[:-4], "instance 2 of 2: line 11: cut short"),
        ("2 4\n1 1 1\n1\n2 2 2 2 3 3 3 3 4 4 0\n", "a line of its own"),
        ("2 2\n5 -1\n0 1\n", "--format pisinger or --format latte"),
        (sample_text("pisinger.txt").replace(" ", ";"), "--format table or --format pisinger"),
    ],
)
def test_a_mistake_is_named(content, message):
    assert message in refusal(content)


def test_naming_the_format_settles_a_doubt():
    assert loads(sample_text("pisinger.txt").replace(" ", ";"), format="pisinger") == [FIVE]
    assert "--format" in refusal(rewrapped(SINGLE, 7))
    assert loads(rewrapped(SINGLE, 7), format="orlib") == [TWO_ROWS]


@pytest.mark.parametrize(
    ("name", "lost"), [("pisinger.csv", "2,13,5,1\n"), ("orlib_named.txt", " 20 12\n")]
)
def test_a_damaged_instance_spares_the_others(tmp_path, name, lost):
    damaged, sound = entries_of(tmp_path, sample_text(name).replace(lost, ""))
    assert isinstance(damaged.content, Exception)
    assert damaged.name in ("small", "FIVE.DAT")
    assert sound.content.weights == THREE.weights
