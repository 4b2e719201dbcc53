"""Running a solver under a CPU limit, and holding a peer's answer against our interval."""

import json
import os
import resource
import subprocess
import sys
import sysconfig
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

from sharpknap import dumps
from sharpknap.formats.json_problems import problem_to_json
from tests.support.paths import ROOT

PEER_SECONDS = 20
CLOCK_TICK = 0.004
"""Under a CPU limit, the kernel counts time in steps of this size."""
LATTE = Path(sysconfig.get_path("platlib")) / "sage_wheels" / "bin" / "count"
verdicts = []
"""For each answer of a peer: who gave it, and whether it agrees with our interval."""


@dataclass(frozen=True)
class Timing:
    """Without bounds, the solver did not finish within `seconds`."""

    seconds: float
    megabytes: float
    bounds: tuple[int, int] | None

    def __str__(self):
        if self.bounds is None:
            return f"over {self.seconds:.0f} s"
        return f"{self.seconds:.3g} s, {self.megabytes:.0f} MB"


def process(command, limit, folder=ROOT):
    """The whole process's time and peak memory, and what it printed if it finished."""

    def capped():
        resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))

    child = subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, preexec_fn=capped
    )
    with child:
        printed = child.stdout.read().decode()
        _, status, usage = os.wait4(child.pid, 0)
    seconds = usage.ru_utime + usage.ru_stime
    if status and seconds < limit - 1:
        raise RuntimeError(f"{command} failed with status {status}")
    return Timing(seconds, usage.ru_maxrss * 1024 / 10**6, None), None if status else printed


def measure(solver, problem, limit=200):
    """`LattE` and `command EPS` are timed as whole processes."""
    with TemporaryDirectory() as folder:
        file = Path(folder) / "problem"
        file.write_text(
            dumps(problem, "latte") if solver == "LattE" else json.dumps(problem_to_json(problem))
        )
        if solver == "LattE":
            timing, printed = process([LATTE, file], limit, folder)
            answer = Path(folder) / "numOfLatticePoints"
            found = printed and [timing.seconds, *[int(answer.read_text())] * 2]
        elif solver.startswith("command"):
            sharpknap = Path(sys.executable).with_name("sharpknap")
            timing, printed = process(
                [sharpknap, "count", file, "--json", "--eps", solver.split()[1]], limit
            )
            found = printed and [
                timing.seconds,
                *(int(json.loads(printed)[end]) for end in ("lower", "upper")),
            ]
        else:
            timing, printed = process(
                [sys.executable, "-m", "tests.benchmarks.solvers", solver, file], limit + 1
            )
            found = printed and [
                value if isinstance(value, float) else int(value, 16)
                for value in json.loads(printed)
            ]
    if not found or found[0] > limit:
        return replace(timing, seconds=limit)
    print(f"  {solver}: {found[0]:.3g} s", file=sys.stderr)
    return Timing(max(found[0], CLOCK_TICK), timing.megabytes, (found[1], found[2]))


def measure_peer(peer, problem, limit=PEER_SECONDS):
    timing = measure(peer, problem, limit)
    if timing.bounds is not None:
        # Also in a process of its own: a child's peak memory starts from that of this one.
        lower, upper = measure("auto 1/100", problem).bounds
        slack = Fraction(11, 10) if peer == "ApproxMC" else Fraction(1)
        verdicts.append((peer, lower / slack <= timing.bounds[0] <= upper * slack))
    return timing
