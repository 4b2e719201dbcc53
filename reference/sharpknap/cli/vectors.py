"""`sharpknap vectors`."""

import click

from sharpknap.cli.judging import ladder_option, size_options
from sharpknap.cli.options import number_option, seed_option
from sharpknap.cli.progress import ProgressBar
from sharpknap.formats.files import write_atomically
from sharpknap.judge.cases.draws import KINDS, Kind, Scope
from sharpknap.judge.vectors.suite import DEFAULT_CASES, DEFAULT_KINDS, schema, suite
from sharpknap.model.numbers import natural


@click.command("vectors", short_help="Write test vectors for a counter in any language.")
@click.option("-o", "--output", metavar="OUT", default="-", help="Write to this file.")
@click.option(
    "--kind",
    "kinds",
    type=click.Choice(KINDS),
    multiple=True,
    help="May be repeated.  [default: all but sum]",
)
@number_option("--cases", "N", natural, DEFAULT_CASES, "Cases of each family.")
@seed_option
@ladder_option
@size_options
@click.option("--schema", "schema_only", is_flag=True, help="Write the JSON Schema instead.")
def command(
    output: str,
    kinds: tuple[Kind, ...],
    cases: int,
    seed: int,
    ladder: bool,
    max_items: int | None,
    max_bits: int | None,
    schema_only: bool,
) -> None:
    """Write problems with their counts, each flagged with the fault that it targets.

    At least two exact methods confirm each count. `verify --answers` judges answers to them.

    \b
    Examples:
      sharpknap vectors -o vectors.json
      sharpknap vectors --kind knapsack --max-items 30 --max-bits 31
    """
    chosen = [kind for kind in KINDS if kind in (kinds or DEFAULT_KINDS)]
    with ProgressBar() as progress:
        scopes = [Scope(kind, max_items, max_bits) for kind in chosen]
        written = schema(chosen) if schema_only else suite(scopes, cases, seed, ladder, progress)
    if output == "-":
        click.echo(written, nl=False)
    else:
        write_atomically(output, written)
