"""Small counters as commands, and watching the processes that a test has started."""

import os
import shlex
import subprocess
import sys
import time

import pytest

from tests.support.paths import EXAMPLES

COUNTERS = EXAMPLES / "counters"

needs_posix = pytest.mark.skipif(os.name != "posix", reason="uses sh and process groups")


def shell(script):
    """A counter that starts in a millisecond. The problem's file is $0."""
    return shlex.join(["sh", "-c", script, "{}"])


def example(name, *arguments):
    return shlex.join([sys.executable, str(COUNTERS / name), "{}", *arguments])


def eventually(condition):
    """Wait for something that must happen; the limit only keeps a failure from hanging."""
    for _ in range(3000):
        if value := condition():
            return value
        time.sleep(0.02)
    pytest.fail("it did not happen")


def pids_in(file):
    return [int(word) for word in file.read_text().split()] if file.exists() else []


def has_ended(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] in ("", "Z")
