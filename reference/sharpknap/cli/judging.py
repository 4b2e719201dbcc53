"""What the commands that judge a counter share."""

import click

from sharpknap.cli.options import F, eps_option, number_option
from sharpknap.cli.output import say
from sharpknap.judge.claims import Verdict
from sharpknap.model.numbers import natural

_COLOURS = {"holds": "green", "refuted": "red", "undecided": "yellow"}

_eps_option = eps_option("0", "Allow truth <= claim <= (1 + E) * truth.")
_two_sided_option = click.option(
    "--two-sided", is_flag=True, help="Also allow a claim down to truth / (1 + E)."
)


def tolerance_options(command: F) -> F:
    """`--eps`, an `mpq`, and `--two-sided`."""
    return _eps_option(_two_sided_option(command))


def size_options(command: F) -> F:
    """`--max-items` and `--max-bits`, each an `int` or `None`."""
    bits = "Keep every weight, capacity, bound and margin below 2^B."
    command = number_option("--max-bits", "B", natural, None, bits)(command)
    return number_option("--max-items", "N", natural, None, "Use at most N items.")(command)


def say_verdict(verdict: Verdict, reason: str) -> None:
    """The line that matters most."""
    say(f"{verdict}: {reason}", colour=_COLOURS[verdict], bold=True)
