"""`convert`, and through it the input options that every command shares."""

import pytest

from sharpknap.cli.inputs import Inputs
from sharpknap.formats.options import ReadOptions
from sharpknap.formats.reading import load, loads
from sharpknap.model.errors import InputError
from sharpknap.model.problems import Knapsack
from tests.formats.samples import FIVE, FOLDER, THREE, nameless, sample_text
from tests.support.command_line import run


def test_several_files_become_json_lines():
    done = run("convert", FOLDER / "pisinger.csv", "-", stdin=sample_text("knapsack.lp"))
    assert done.status == 0
    assert [problem["version"] for problem in done.objects] == [1, 1, 1]
    assert nameless(loads(done.stdout)) == [FIVE, THREE, FIVE]


@pytest.mark.parametrize("suffix", ["json", "opb", "LP", "latte", "kp"])
def test_the_suffix_picks_the_format(tmp_path, suffix):
    target = tmp_path / f"out.{suffix}"
    assert run("convert", FOLDER / "orlib.txt", "--instance", 2, "-o", target).status == 0
    assert load(target, format="pisinger" if suffix == "kp" else suffix.lower()) == [THREE]


def test_a_failure_leaves_the_old_file(tmp_path):
    target = tmp_path / "out.opb"
    target.write_text("old")
    done = run("convert", FOLDER / "wide.csv", "-o", target)
    assert (done.status, target.read_text()) == (2, "old")
    assert "wide.csv: opb has only 0/1 variables" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        ("--weights 3,5,7 --capacity 10", THREE),
        ("--weights [-1/2,0.1] --quota -1", Knapsack(["-1/2", "1/10"], -1, relation=">=")),
        ("--weights= --capacity 0", Knapsack([], 0)),
        ("--weights 2 --capacity 4 --bounds 3", Knapsack([2], 4, bounds=[3])),
        ("--weights 2,3 --capacity 4 --bounds 5", Knapsack([2, 3], 4, bounds=[5, 5])),
        ("--weights 2,3 --capacity 7 --bounds unbounded", Knapsack([2, 3], 7, bounds=[3, 2])),
        ("--weights 2,3 --capacity 7 --bounds 1,unbounded", Knapsack([2, 3], 7, bounds=[1, 2])),
        ("--weights 2 --capacity 4 --relation <", Knapsack([2], 4, relation="<")),
        (
            "--weights 2 --capacity 4 --relation = --cardinality 1",
            Knapsack([2], 4, relation="=", cardinality=1),
        ),
    ],
)
def test_weights_stand_in_for_a_file(arguments, problem):
    assert loads(run("convert", *arguments.split()).stdout) == [problem]


def test_a_question_with_limits_of_its_own_needs_no_capacity(tmp_path):
    contents = {"a.csv": "weight\n3\n5\n", "b": "3\n5", "c": '{"kind":"knapsack","weights":[3,5]}'}
    for name, content in contents.items():
        (tmp_path / name).write_text(content)
    files = tuple(str(tmp_path / name) for name in contents)
    for inputs in (Inputs(files, ReadOptions()), Inputs((), ReadOptions(), "3,5")):
        assert {e.content for e in inputs.without_limit().entries()} == {Knapsack([3, 5], 0)}
    assert all(isinstance(e.content, InputError) for e in Inputs(files, ReadOptions()).entries())


def test_sheet_options_reach_the_reader():
    done = run("convert", FOLDER / "long.csv", "--factors", "Ward, Dose", "--column", "freq")
    assert (done.objects[0]["rows"], done.objects[0]["columns"]) == ([13, 15], [14, 14])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "--weights 3,5,7 --capacity 10"),
        ("--weights 1", "needs --capacity"),
        ("--weights 1,,2 --capacity 1", "--weights[1]"),
        ("--weights 1 --capacity x", "--capacity: expected a number"),
        ("--weights 1 --quota 1 --relation =", "--quota already means"),
        ("--weights 1 --capacity 1 --instance 1", "--instance is for files"),
        ("--weights 1 --capacity 1 kplib.kp", "not both"),
        ("kplib.kp --bounds 1", "--bounds is for the format items"),
        ("- -", "only once"),
        ("absent", "absent: cannot read"),
        ("orlib.txt --to lp", "pick one with --instance"),
        ("kplib.kp jooken.in --to lp", "takes one problem"),
        ("kplib.kp -o out.mps", "give --to"),
    ],
)
def test_a_misuse_is_explained(arguments, message, monkeypatch):
    monkeypatch.chdir(FOLDER)
    done = run("convert", *arguments.split())
    assert (done.status, done.stdout) == (2, "")
    assert message in done.stderr
