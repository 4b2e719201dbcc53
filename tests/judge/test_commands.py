"""Auditing external programs, and callables that misbehave."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest

from sharpknap import audit, load
from sharpknap.formats.writing import WRITERS
from tests.judge.planted import right
from tests.judge.processes import (
    COUNTERS,
    eventually,
    example,
    has_ended,
    needs_posix,
    pids_in,
    shell,
)
from tests.support.brute_force import truth
from tests.support.command_line import COMMAND, run, run_process

pytestmark = needs_posix


def audited(command, *arguments):
    done = run("audit", "--command", command, "--json", "--no-ladder", *arguments)
    return done.status, done.objects[0]


def test_a_buggy_program_is_refuted_and_leaves_nothing_behind(tmp_path):
    work, scratch = tmp_path / "work", tmp_path / "scratch"
    work.mkdir()
    scratch.mkdir()
    arguments = ("audit", "--command", example("buggy.py"), "--json", "--cases", 4)
    done = run_process(*arguments, cwd=work, env=os.environ | {"TMPDIR": str(scratch)})
    [report] = done.objects
    assert (done.status, report["verdict"]) == (1, "refuted")
    assert report["problem"] == {"kind": "knapsack", "weights": [0, 0], "capacity": 0}
    assert (report["claim"], report["lower"], report["upper"]) == ("3", "4", "4")
    assert [*work.iterdir(), *scratch.iterdir()] == []


def test_the_mended_program_passes():
    status, report = audited(example("fixed.py"), "--cases", 5)
    assert (status, report["verdict"], "problem" in report) == (0, "holds", False)


@pytest.mark.parametrize("input_format", WRITERS)
def test_the_reproducing_command_runs_in_a_shell(tmp_path, input_format):
    folder = tmp_path / "it's a $folder; {x}"
    folder.mkdir()
    program = shutil.copy(shutil.which("sh"), folder)
    command = [program, "-c", 'test -s "$0" && echo "s mc 1{seed}"', "{}"]
    finding = audit(command, input_format=input_format, cases=1, shrink_runs=2).finding
    again = subprocess.run(finding.reproduce, shell=True, cwd=folder, capture_output=True)
    assert again.stdout.decode() == f"s mc {finding.claim}\n"
    [file] = folder.glob("counterexample.*")
    assert truth(load(file)[0]) == finding.interval.lower


@pytest.mark.parametrize(
    ("script", "outcome", "cause"),
    [
        ("echo 1; exit 7", "crash", "exited with status 7"),
        ("echo 1; kill -KILL $$", "crash", "signal 9"),
        ("true", "unreadable", "found nothing"),
        ("echo s UNKNOWN", "unreadable", "no answer"),
        (r"printf '\377\000\033<&]]>'", "unreadable", "expected a number"),
        ("head -c 40000000 /dev/zero", "unreadable", "over 32 MiB"),
        ("echo 1; sleep 60", "timeout", "no answer within 1 s"),
    ],
)
def test_a_run_without_a_claim_is_named_and_never_passes(tmp_path, script, outcome, cause):
    # The count printed is the right one, so only the way in which the run ends is at fault.
    options = ("--family", "no-items", "--cases", 1, "--shrink-runs", 0, "--timeout", 1)
    status, report = audited(shell(script), *options, "--junit", tmp_path / "report.xml")
    assert (status, report["verdict"], report["outcome"]) == (3, "undecided", outcome)
    assert cause in report["cause"]
    suite = ElementTree.parse(tmp_path / "report.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("errors"), suite.get("failures")) == ("2", "2", "0")


@pytest.mark.parametrize(("status", "verdict"), [(1, "holds"), (139, "undecided")])
def test_lattes_empty_polytope_is_a_count_of_zero(status, verdict):
    command = shell(f"echo 'Empty polytope or unbounded polytope!' >&2; exit {status}")
    options = {"families": ["unequal-totals"], "cases": 2, "shrink_runs": 0}
    assert audit(command, kind="table", **options).verdict == verdict


def test_a_wrong_answer_outranks_a_crash_and_junit_tells_them_apart(tmp_path):
    script = r'grep -q "\[\]" "$0" && exit 1; echo 0'
    status, report = audited(shell(script), "--shrink-runs", 0, "--junit", tmp_path / "r.xml")
    assert (status, report["outcome"]) == (1, "wrong")
    tests = ElementTree.parse(tmp_path / "r.xml").iter("testcase")
    results = {test.get("name"): [child.tag for child in test] for test in tests}
    assert (results["ties"], results["no-items"]) == (["failure"], ["error"])


@pytest.mark.parametrize("ending", ["wait", "echo 1"])
def test_no_child_outlives_a_run(tmp_path, ending):
    pids = tmp_path / "pids"
    script = f"trap '' TERM; sleep 60 & echo $! >> {pids}; {ending}"
    report = audit(shell(script), families=["no-items"], cases=1, timeout=1)
    assert bool(report) == (ending == "echo 1")
    [child] = pids_in(pids)
    assert eventually(lambda: has_ended(child))


@pytest.mark.parametrize(("jobs", "sent"), [(1, "SIGINT"), (1, "SIGTERM"), (2, "SIGINT")])
def test_an_interrupt_ends_the_counter_and_reports_what_was_finished(tmp_path, jobs, sent):
    pids = tmp_path / "pids"
    script = rf'grep -q "\[\]" "$0" && echo 1 && exit; sleep 60 & echo $! >> {pids}; wait'
    arguments = ["audit", "--command", shell(script), "--json", "--timeout", "60", f"-j{jobs}"]
    with subprocess.Popen(
        [*COMMAND, *arguments, "--family", "no-items", "--family", "ties"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        eventually(lambda: len(pids_in(pids)) == jobs)
        process.send_signal(getattr(signal, sent))
        stdout, stderr = process.communicate()
    report = json.loads(stdout)
    assert (process.returncode, report["verdict"]) == (130, "undecided")
    assert report["families"]["no-items"] == {"right": str(jobs)}
    assert "Traceback" not in stderr
    assert eventually(lambda: all(map(has_ended, pids_in(pids))))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["./absent-counter {}"], "cannot run './absent-counter'"),
        (["./absent-counter {}", "--jobs", 2], "cannot run './absent-counter'"),
        (["echo 1"], "put {} where"),
        (["cat {} | wc"], "no shell runs the command"),
        (["echo {}", "--sampler"], "--sampler and {draws} go together"),
        (["echo {draws} {}"], "--sampler and {draws} go together"),
        (["echo {draws} {}", "--sampler", "--delta", "0.1"], "--delta is for a counter"),
        (["echo {}", "--draws", 5], "--draws is for --sampler"),
        (["echo {}", "--kind", "table", "--answer", "probability"], "a table has no total"),
        (["echo {}", "--kind", "integer", "--source"], "takes no probabilities"),
        (["echo {}", "--witness-dir", "absent"], "expected a folder"),
        (["echo '{}"], "No closing quotation"),
        (["echo {}", "--kind", "table", "--input-format", "opb"], "input format: opb"),
    ],
)
def test_a_command_that_cannot_work_is_bad_usage(arguments, message):
    done = run("audit", "--command", *arguments)
    assert (done.status, done.stdout) == (2, "")
    assert message in done.stderr


def test_a_large_witness_is_saved_and_its_claim_shown_as_printed(tmp_path):
    arguments = ("--family", "many-items", "--shrink-runs", 0, "--witness-dir", tmp_path)
    script = 'test "$(wc -c < "$0")" -gt 400 && echo 2.5e3 && exit; exec "$1" "$2" "$0"'
    command = f"{shell(script)} {shlex.join([sys.executable, str(COUNTERS / 'fixed.py')])}"
    done = run("audit", "--command", command, *arguments)
    [file] = tmp_path.iterdir()
    lines = {line[:14].strip(): line[14:] for line in done.stdout.splitlines()[1:]}
    assert (done.status, lines["claim"]) == (1, "2.5e3")
    assert lines["problem"] == f"{load(file)[0].n} items, in {file}"
    assert float(lines["claim/truth"]) == pytest.approx(2500 / right(load(file)[0]), 1e-4, 0)
    assert subprocess.run(lines["reproduce"], shell=True, capture_output=True).stdout == b"2.5e3\n"


def test_the_verdict_comes_before_the_shrinking_which_an_interrupt_ends(tmp_path):
    runs = tmp_path / "runs"
    script = f'echo $$ >> {runs}; test "$(wc -l < {runs})" -gt 2 && sleep 60; echo 0'
    arguments = ["--family", "big-counts", "--timeout", "60", "--witness-dir", str(tmp_path)]
    with subprocess.Popen(
        [*COMMAND, "audit", "--command", shell(script), *arguments],
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        verdict = process.stdout.readline()
        eventually(lambda: len(pids_in(runs)) == 3)
        process.terminate()
        rest = process.stdout.read()
    assert (verdict, process.returncode) == ("refuted: the counter is wrong on 1 of 1 case\n", 130)
    assert set(json.loads(rest.splitlines()[1][14:])["weights"]) == {1}


def spins(problem):
    while True:
        try:
            time.sleep(60)
        except Exception:
            continue


@pytest.mark.parametrize(
    ("counter", "outcome"),
    [
        (lambda problem: 1 // 0, "crash"),
        (lambda problem: sys.exit(0), "crash"),
        (lambda problem: None, "unreadable"),
        (lambda problem: True, "unreadable"),
        (spins, "timeout"),
    ],
)
def test_a_callable_without_a_claim_never_passes(counter, outcome):
    report = audit(counter, families=["no-items"], timeout="1/5", cases=2)
    assert (report.verdict, report.finding.outcome, bool(report)) == ("undecided", outcome, False)


def busy(problem):
    while True:
        pass


@pytest.mark.parametrize("counter", [lambda _: time.sleep(0.05) or 1, busy])
def test_a_slow_counter_on_another_thread_times_out(counter):
    with ThreadPoolExecutor(1) as executor:
        report = audit(counter, executor=executor, families=["no-items"], timeout="1/100", cases=1)
    assert report.finding.outcome == "timeout"


def test_ganak_passes_and_its_encoder_overflows():
    pytest.importorskip("pyganak")
    pytest.importorskip("pindakaas")
    assert audit(
        example("run_ganak.py"), max_items=8, max_bits=56, cases=3, ladder=False, timeout=60
    )
    report = audit(example("run_ganak.py"), families=["near-2^64"], cases=1, shrink_runs=0)
    assert report.finding.outcome == "crash"


def test_approxmc_passes():
    pytest.importorskip("pyapproxmc")
    pytest.importorskip("pindakaas")
    promise = {"eps": "0.8", "two_sided": True, "delta": "0.2"}
    command = example("run_approxmc.py", "{seed}", "0.8", "0.2")
    report = audit(command, max_items=6, max_bits=16, cases=3, ladder=False, timeout=60, **promise)
    assert (report.verdict, report.cases) == ("holds", 3)


def test_the_five_line_pytest_example(tmp_path):
    shutil.copy(COUNTERS / "test_fixed.py", tmp_path)
    shutil.copy(COUNTERS / "buggy.py", tmp_path / "fixed.py")
    (tmp_path / "test_idle.py").write_text(
        "import sys\n"
        "LOADED = [name for name in sys.modules if name.startswith(('sharpknap', 'gmpy2'))]\n"
        "def test_the_plugin_imported_nothing():\n"
        "    assert LOADED == []\n"
    )
    arguments = ["-rA", "--tb=short", "-k", "idle or no-items or zero", "--sharpknap-seed", "3"]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "test_idle.py", "test_fixed.py", *arguments],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert "1 failed, 2 passed" in done.stdout
    assert "FAILED test_fixed.py::test_count[zero-weights]" in done.stdout
    assert "counter(Knapsack([0, 0], 0))" in done.stdout
