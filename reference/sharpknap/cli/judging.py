"""What the commands that judge a counter share."""

from collections.abc import Callable

import click

from sharpknap.cli.options import F, Reader, eps_option, read_with
from sharpknap.cli.output import say
from sharpknap.model.numbers import natural
from sharpknap.oracle.claims import Verdict

_COLOURS = {"holds": "green", "refuted": "red", "undecided": "yellow"}

_eps_option = eps_option("0", "Allow truth <= claim <= (1 + E) * truth.")
_two_sided_option = click.option(
    "--two-sided", is_flag=True, help="Also allow a claim down to truth / (1 + E)."
)


def number_option(
    name: str, metavar: str, reader: Reader, default: int | None, help_text: str
) -> Callable[[F], F]:
    """An option that is read exactly with `reader`."""
    return click.option(
        name,
        metavar=metavar,
        default=None if default is None else str(default),
        show_default=True,
        callback=read_with(reader),
        help=help_text,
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
