import json
from dataclasses import replace
from pathlib import Path

import jsonschema
import pytest

from sharpknap import LemmaViolation, LimitError, loads
from sharpknap.judge.audit.draws import KINDS, Sizes
from sharpknap.judge.vectors import suite as suites
from sharpknap.methods import exact as by_exact
from tests.judge import planted
from tests.support.command_line import run

SAMPLES = Path(__file__).parent / "samples"
SUITE, ANSWERS = SAMPLES / "vectors-v1.json", SAMPLES / "answers-v1.json"


@pytest.fixture(scope="module")
def suite():
    return json.loads(run("vectors", "--cases", 2).stdout)


@pytest.fixture(scope="module")
def schema():
    return json.loads(run("vectors", "--schema").stdout)


def problem_of(case):
    return loads(json.dumps(case["problem"]))[0]


def saved(tmp_path, name, document):
    (tmp_path / name).write_text(json.dumps(document))
    return tmp_path / name


def test_a_suite_meets_its_schema_which_rejects_an_unknown_key(suite, schema):
    jsonschema.validate(suite, schema)
    jsonschema.validate(json.loads(SUITE.read_text()), schema)
    jsonschema.validate(json.loads(ANSWERS.read_text()), schema["$defs"]["answers"])
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(suite | {"cases": [suite["cases"][0] | {"note": ""}]}, schema)


def test_every_count_is_right_and_every_flag_explained(suite):
    cases = suite["cases"]
    assert [case["count"] for case in cases] == [str(planted.right(problem_of(c))) for c in cases]
    assert {flag for case in cases for flag in case["flags"]} == set(suite["flags"])
    assert {case["id"].split("/")[0] for case in cases} == set(KINDS)
    assert len({case["id"] for case in cases}) == len(cases)


def test_the_same_seed_gives_the_stored_problems():
    def problems(text):
        return [(case["id"], case["problem"]) for case in json.loads(text)["cases"]]

    arguments = ("vectors", "--cases", 1, "--max-items", 2, "--max-bits", 2)
    assert problems(run(*arguments).stdout) == problems(SUITE.read_text())
    assert problems(run(*arguments, "--seed", 1).stdout) != problems(SUITE.read_text())


@pytest.mark.parametrize(
    ("altered", "error"),
    [
        (lambda plans: [replace(plans[0], run=lambda _: 10**9), *plans[1:]], LemmaViolation),
        (lambda plans: plans[:1], LimitError),
    ],
)
def test_a_count_that_two_methods_do_not_confirm_is_not_written(monkeypatch, altered, error):
    monkeypatch.setattr(suites, "counters", lambda problem: altered(by_exact.counters(problem)))
    with pytest.raises(error):
        suites.suite(["knapsack"], 1, 0, Sizes())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_version_one_files_still_open(tmp_path, encoding):
    answers = tmp_path / "answers.json"
    answers.write_bytes(ANSWERS.read_text().replace("\n", "\r\n").encode(encoding))
    done = run("verify", SUITE, "--answers", answers)
    assert (done.status, done.stdout[:6]) == (0, "holds:")


def test_the_flag_of_a_refuted_case_names_the_fault(tmp_path, suite):
    cases = [case for case in suite["cases"] if case["id"].startswith("knapsack/")]
    answers = {case["id"]: planted.drops_zero_weights(problem_of(case)) for case in cases}
    vectors = saved(tmp_path, "suite.json", suite | {"cases": cases})
    given = saved(tmp_path, "answers.json", {"version": 1, "answers": answers})
    done = run("verify", vectors, "--answers", given, "--json")
    assert (done.status, len(done.objects)) == (1, len(cases))
    refuted = {line["id"].split("/")[1] for line in done.objects if line["verdict"] == "refuted"}
    assert refuted == {"zero-weights"}
    assert run("verify", vectors, "--answers", given, "--eps", 1000, "--two-sided").status == 0


def test_a_missing_answer_is_no_pass(tmp_path):
    document = json.loads(ANSWERS.read_text())
    first, second, *_ = document["answers"]
    del document["answers"][first]
    document["answers"][second] = None
    done = run("verify", SUITE, "--answers", saved(tmp_path, "answers.json", document))
    assert done.status == 3
    assert done.stdout.splitlines()[:2] == [f"{first}: no answer", f"{second}: no answer"]


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"version": 2, "results": []}, "version: this release reads version 1, found 2"),
        ({"answers": {}}, "missing key 'version'"),
        ([], "found a list"),
        ({"version": 1, "answers": []}, "answers: expected an object"),
        ({"version": 1, "answers": {"other": "1"}}, "answers['other']: the suite has no such case"),
    ],
)
def test_a_malformed_file_of_answers_is_named(tmp_path, document, message):
    done = run("verify", SUITE, "--answers", saved(tmp_path, "answers.json", document))
    assert (done.status, done.stdout) == (2, "")
    assert f"answers.json: {message}" in done.stderr


def test_a_damaged_suite_blames_no_counter(tmp_path):
    document = json.loads(SUITE.read_text())
    document["cases"][-1]["count"] += "1"
    done = run("verify", saved(tmp_path, "suite.json", document), "--answers", ANSWERS)
    assert (done.status, done.stdout) == (2, "")
    assert "cannot be confirmed" in done.stderr
