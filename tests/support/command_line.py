"""Running the command as a user does."""

import json
import subprocess
import sys
from dataclasses import dataclass

from click.testing import CliRunner

from sharpknap.cli.main import sharpknap

COMMAND = [sys.executable, "-m", "sharpknap"]


@dataclass
class Run:
    status: int
    stdout: str
    stderr: str

    @property
    def objects(self):
        return [json.loads(line) for line in self.stdout.splitlines()]


def run(*arguments, stdin=None):
    """Run in this process, which is quick. An exception that escapes fails the test."""
    result = CliRunner().invoke(
        sharpknap, [str(a) for a in arguments], input=stdin, catch_exceptions=False
    )
    return Run(result.exit_code, result.stdout, result.stderr)


def run_process(*arguments, stdin=None, **options):
    """Run in a process of its own."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], input=stdin, capture_output=True, text=True, **options
    )
    return Run(done.returncode, done.stdout, done.stderr)
