"""Any executor gives the serial results, and a lost worker or an interrupt is never a pass."""

import json
import os
import signal
import subprocess
import sys
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context

import pytest

from sharpknap import InputError, Knapsack, LimitError, Table, audit, count_many, dumps
from sharpknap.cli.workers import Workers
from sharpknap.oracle.scheduling import Interrupted, Unfinished, in_order
from tests.judge import planted
from tests.judge.processes import needs_posix, shell
from tests.support.brute_force import truth
from tests.support.command_line import run

PROBLEMS = [*(Knapsack([3, 5, 7, 9], b) for b in range(0, 25, 4)), Table([3, 2], [1, 2, 2])]
ALWAYS_ONE = shell("echo 1")


@pytest.fixture
def file(tmp_path):
    """Problems to answer, with a malformed one and one past the limits among them."""
    lines = list(map(dumps, PROBLEMS))
    lines.insert(2, '{"kind": "knapsack", "name": "broken"}\n')
    lines.insert(5, dumps(Table([10**9 + k for k in range(9)], [10**9 + 4] * 9)))
    path = tmp_path / "problems.jsonl"
    path.write_text("".join(lines))
    return path


def counted(file, *arguments):
    return run("count", file, "--json", "--eps", 0, "--max-work", "1/10", *arguments)


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def die_once(marker):
    if not marker.exists():
        marker.touch()
        die()
    return "second try"


def right_until_no_items(problem):
    return planted.right(problem) if problem.n else die()


def test_count_many_yields_answers_and_errors_in_order():
    with ThreadPoolExecutor(3) as executor:
        *answers, error = count_many([*PROBLEMS, "no problem"], 0, executor=executor)
    assert [answer.upper for answer in answers] == list(map(truth, PROBLEMS))
    assert isinstance(error, InputError)
    with pytest.raises(InputError, match="eps"):
        count_many(PROBLEMS, -1)


def test_jobs_print_the_serial_output(file):
    serial = counted(file)
    assert [k for k, line in enumerate(serial.objects) if "error" in line] == [2, 5]
    assert [line["upper"] for line in serial.objects if "upper" in line] == [
        str(truth(problem)) for problem in PROBLEMS
    ]
    assert counted(file, "--jobs", 2) == serial


@needs_posix
def test_jobs_give_the_serial_audit():
    arguments = ("audit", "--command", ALWAYS_ONE, "--json")
    serial = run(*arguments)
    assert serial.status == 1
    assert run(*arguments, "--jobs", 2) == serial


@pytest.mark.parametrize(
    ("counter", "options"),
    [
        (planted.double_sums, {}),
        (planted.misses_with_chance(3), {"delta": "1/5", "cases": 30, "max_items": 70}),
    ],
)
def test_an_executor_gives_the_serial_audit(counter, options):
    with ThreadPoolExecutor(3) as executor:
        assert audit(counter, executor=executor, **options) == audit(counter, **options)


@needs_posix
def test_a_killed_worker_costs_at_most_its_own_task(tmp_path):
    tasks = [partial(abs, -1), die, partial(die_once, tmp_path / "marker"), partial(abs, -2)]
    with Workers(2) as workers:
        first, lost, retried, last = in_order(tasks, workers)
    assert (first, retried, last) == (1, "second try", 2)
    assert isinstance(lost, Unfinished)
    assert isinstance(lost, LimitError)


@needs_posix
def test_a_broken_pool_keeps_the_finished_cases_and_is_no_pass():
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        report = audit(right_until_no_items, executor=executor, cases=8)
        assert all(isinstance(r, LimitError) for r in count_many(PROBLEMS, executor=executor))
    assert (report.verdict, report.finding.outcome) == ("undecided", "unfinished")
    assert (report.families["ties"], report.families["no-items"]) == (
        {"right": 1},
        {"unfinished": 1},
    )


class InterruptedWhileWaiting(Executor):
    """Finishes every task but the second; Ctrl-C comes while that one is awaited."""

    submitted = 0

    def submit(self, task):
        future = Future()
        self.submitted += 1
        if self.submitted == 2:
            future.result = partial(signal.default_int_handler, signal.SIGINT, None)
        else:
            future.set_result(task())
        return future


def test_an_interrupt_gives_up_the_results_that_waited_their_turn():
    results = []
    with pytest.raises(KeyboardInterrupt):
        for result in count_many(PROBLEMS, executor=InterruptedWhileWaiting()):
            results.append(result)
    assert isinstance(results.pop(1), Interrupted)
    assert [result.upper for result in results] == [truth(p) for p in PROBLEMS[:1] + PROBLEMS[2:]]


def test_an_interrupt_is_not_lost_when_the_audit_stops_reading():
    with pytest.raises(KeyboardInterrupt):
        audit(lambda problem: 0, executor=InterruptedWhileWaiting())


@needs_posix
def test_a_dask_cluster_gives_the_serial_results_and_survives_a_killed_worker(file, tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path),
    ) as cluster:
        on_cluster = ("--scheduler", cluster.scheduler_address)
        assert counted(file, *on_cluster) == counted(file)
        arguments = ("audit", "--command", ALWAYS_ONE, "--json", "--cases", 8)
        assert run(*arguments, *on_cluster) == run(*arguments)
        # The counter's parent is the cluster's worker.
        killer = shell(f"mkdir {tmp_path / 'once'} && kill -KILL $PPID; echo 1")
        arguments = ("audit", "--command", killer, "--json", "--family", "no-items", "--cases", 4)
        assert run(*arguments, *on_cluster) == run(*arguments)
        assert (tmp_path / "once").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--jobs", 0), "--jobs"),
        (("--jobs", 2, "--scheduler", "tcp://127.0.0.1:1"), "not both"),
        (("--json", "--competition"), "not both"),
        (("--certificate", "out.json"), "pick one with --instance"),
    ],
)
def test_bad_usage_is_named(file, arguments, message):
    done = run("count", file, *arguments)
    assert (done.status, done.stdout) == (2, "")
    assert message in done.stderr


def test_a_plain_count_imports_nothing_heavy():
    program = (
        "import atexit, json, sys\n"
        "from sharpknap.cli.main import main\n"
        "atexit.register(lambda: print(json.dumps(list(sys.modules))))\n"
        "main()"
    )
    arguments = ["count", "--weights", "3,5,7", "--capacity", "10", "--json"]
    done = subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True)
    answer, modules = map(json.loads, done.stdout.splitlines())
    heavy = {"hypothesis", "concurrent", "multiprocessing", "dask", "distributed", "rich"}
    assert (answer["upper"], heavy & set(modules)) == ("6", set())
