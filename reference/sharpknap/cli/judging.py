"""What the commands that judge a counter share."""

import click

from sharpknap.cli.options import F, eps_option, number_option
from sharpknap.cli.output import say
from sharpknap.judge.claims import READINGS, Verdict
from sharpknap.model.numbers import natural

_COLOURS = {"holds": "green", "refuted": "red", "undecided": "yellow"}

_eps_option = eps_option("0", "Allow truth <= claim <= (1 + E) * truth.")
_two_sided_option = click.option(
    "--two-sided", is_flag=True, help="Also allow a claim down to truth / (1 + E)."
)
_answer_option = click.option(
    "--answer",
    type=click.Choice(READINGS),
    default="count",
    show_default=True,
    help="What a bare number is: the answer, its share of all points, or its logarithm.",
)
ladder_option = click.option(
    "--ladder/--no-ladder", default=True, help="With or without the ladders of large problems."
)


def claim_options(command: F) -> F:
    """`--eps`, an `mpq`, `--two-sided` and `--answer`."""
    return _eps_option(_two_sided_option(_answer_option(command)))


def size_options(command: F) -> F:
    """`--max-items` and `--max-bits`, each an `int` or `None`."""
    bits = "Keep every weight, capacity, bound and margin below 2^B; their sums may be larger."
    command = number_option("--max-bits", "B", natural, None, bits)(command)
    return number_option("--max-items", "N", natural, None, "Use at most N items.")(command)


def say_verdict(verdict: Verdict, reason: str) -> None:
    """The line that matters most."""
    say(f"{verdict}: {reason}", colour=_COLOURS[verdict], bold=True)
