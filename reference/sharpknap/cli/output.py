"""Printing. Results go to standard output, and everything else to standard error."""

import json
from collections.abc import Iterable, Sequence

import click


def print_json(value: object) -> None:
    """Print one JSON value on one line, at once."""
    click.echo(json.dumps(value))


def say(line: str = "", *, colour: str | None = None, bold: bool = False) -> None:
    """Print one line for people. Colour shows on a terminal only."""
    click.secho(printable(line), fg=colour, bold=bold or None)


def say_fields(fields: Iterable[tuple[str, str]]) -> None:
    """Print indented lines of a label and its value."""
    for label, value in fields:
        say(f"  {label:<12}{value}")


def say_table(rows: Sequence[Sequence[str]]) -> None:
    """Print indented columns, each as wide as its longest entry."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        say("  " + "  ".join(map(str.ljust, row, widths)).rstrip())


def complain(message: str) -> None:
    """Print one error message."""
    click.echo(f"sharpknap: {printable(message)}", err=True)


def printable(line: str) -> str:
    """Escape control characters, so that a name from a file cannot steer the terminal."""
    if line.isprintable():
        return line
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in line)
