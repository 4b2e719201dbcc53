"""Running a solver under a CPU limit, and putting figures into the manual."""

import json
import re
import resource
import subprocess
import sys
import sysconfig
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from sharpknap import dumps, mpq
from tests.support.paths import ROOT

CLOCK_TICK = 0.004
"""Under a CPU limit, the kernel counts time in steps of this size."""
LATTE = Path(sysconfig.get_path("platlib")) / "sage_wheels" / "bin" / "count"
BETWEEN = """
import os, sys
_, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
print("", status, usage.ru_utime, usage.ru_stime, usage.ru_maxrss, sep=os.linesep)
"""
"""A child's peak memory starts from its parent's, so this small process comes between."""


@dataclass(frozen=True)
class Timing:
    """Without bounds, the solver `refused`, or did not finish within `seconds`."""

    seconds: float
    megabytes: float
    bounds: tuple[mpq, mpq] | None = None
    refused: bool = False

    def __str__(self):
        if self.bounds is None:
            return "refused" if self.refused else f"over {self.seconds:.0f} s"
        return f"{self.seconds:.2g} s" if self.seconds < 10 else f"{self.seconds:.0f} s"


def process(command, limit, folder=ROOT):
    """The whole process's time and peak memory, and what it printed if it finished."""

    def capped():
        resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))
        resource.setrlimit(resource.RLIMIT_AS, (8 << 30, 8 << 30))

    done = subprocess.run(
        [sys.executable, "-S", "-c", BETWEEN, *map(str, command)],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        preexec_fn=capped,
        text=True,
    )
    *printed, status, user, system, kilobytes = done.stdout.splitlines()
    seconds = float(user) + float(system)
    if int(status) and seconds < limit - 1:
        raise RuntimeError(f"{command} failed with status {status}")
    return Timing(seconds, int(kilobytes) * 1024 / 10**6), None if int(status) else "".join(printed)


def measure(solver, problem, limit=200):
    """A solver of solvers.py, or LattE, which is timed as a whole process."""
    with TemporaryDirectory() as folder:
        file = Path(folder) / "problem"
        file.write_text(dumps(problem, "latte" if solver == "LattE" else "json"))
        if solver == "LattE":
            timing, printed = process([LATTE, file], limit, folder)
            if printed is not None:
                found = mpq((Path(folder) / "numOfLatticePoints").read_text().strip())
                timing = replace(timing, bounds=(found, found))
        else:
            module = [sys.executable, "-m", "tests.benchmarks.solvers"]
            timing, printed = process([*module, solver, file], limit + 2)
            if printed is not None:
                seconds, *ends = json.loads(printed)
                bounds = tuple(mpq(int(top, 16), int(bottom, 16)) for top, bottom in ends)
                timing = Timing(
                    max(seconds, CLOCK_TICK), timing.megabytes, bounds or None, not ends
                )
    if printed is None or timing.seconds > limit:
        timing = Timing(limit, timing.megabytes)
    print(f"  {solver}: {timing}", file=sys.stderr, flush=True)
    return timing


def publish(page, section, heading, rows, closing=""):
    """Print a table. With --write it also replaces that section's figures in a page of docs/."""
    lines = [f"| {' | '.join(map(str, row))} |" for row in (heading, ["---"] * len(heading), *rows)]
    text = "\n".join([*lines, *["", closing] * bool(closing)])
    print(text, end="\n\n", flush=True)
    if "--write" in sys.argv[1:]:
        path, marked = ROOT / "docs" / page, rf"(?<=<!-- {section} -->\n).*?(?=<!-- end -->)"
        written, found = re.subn(
            marked, lambda _: text + "\n", path.read_text("utf-8"), count=1, flags=re.S
        )
        assert found == 1, section
        path.write_text(written, "utf-8")
