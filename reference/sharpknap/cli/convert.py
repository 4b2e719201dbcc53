"""`sharpknap convert`."""

from pathlib import Path

import click

from sharpknap.cli.inputs import Inputs, problem_inputs
from sharpknap.formats.files import write_atomically
from sharpknap.formats.reading import Entry
from sharpknap.formats.writing import WRITERS, dumps
from sharpknap.model.errors import SharpknapError


@click.command("convert")
@click.option(
    "--to",
    "target",
    type=click.Choice(list(WRITERS), case_sensitive=False),
    help="The format to write.  [default: by OUT's suffix, else json]",
)
@click.option("-o", "--output", metavar="OUT", default="-", help="Write to this file.")
@problem_inputs
def command(inputs: Inputs, target: str | None, output: str) -> None:
    """Write a problem in another format, with the same count.

    JSON takes any number of problems, one a line; the other formats take one.

    \b
    Examples:
      sharpknap convert model.mps
      sharpknap convert mknap1.txt --instance 3 -o third.opb
      sharpknap convert --weights 3,5,7 --capacity 10 --to lp
    """
    target = target or _format_of(output)
    entries = inputs.entries() if target == "json" else [inputs.single()]
    written = "".join(_converted(entry, target) for entry in entries)
    if output == "-":
        click.echo(written, nl=False)
    else:
        write_atomically(output, written)


def _format_of(output: str) -> str:
    suffix = Path(output).suffix.lower()
    if output == "-" or suffix == ".jsonl":
        return "json"
    for name, writer in WRITERS.items():
        if writer.suffix == suffix:
            return name
    suffixes = ", ".join(writer.suffix for writer in WRITERS.values())
    raise click.UsageError(f"give --to, or end OUT in one of {suffixes}")


def _converted(entry: Entry, target: str) -> str:
    if isinstance(entry.content, SharpknapError):
        raise entry.content
    try:
        return dumps(entry.content, target)
    except SharpknapError as error:
        raise error.within(entry.file) from None
