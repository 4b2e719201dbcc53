"""`sharpknap vectors`."""

import click

from sharpknap.cli.judging import size_options
from sharpknap.cli.options import number_option, seed_option
from sharpknap.cli.progress import ProgressBar
from sharpknap.formats.files import write_atomically
from sharpknap.judge.audit.draws import KINDS, Kind, Sizes
from sharpknap.judge.vectors.suite import DEFAULT_CASES, schema, suite
from sharpknap.model.numbers import natural


@click.command("vectors", short_help="Write test vectors for a counter in any language.")
@click.option("-o", "--output", metavar="OUT", default="-", help="Write to this file.")
@click.option(
    "--kind",
    "kinds",
    type=click.Choice(KINDS),
    multiple=True,
    help="May be repeated.  [default: all]",
)
@number_option("--cases", "N", natural, DEFAULT_CASES, "Cases of each family.")
@seed_option
@size_options
@click.option("--schema", "schema_only", is_flag=True, help="Write the JSON Schema instead.")
def command(
    output: str,
    kinds: tuple[Kind, ...],
    cases: int,
    seed: int,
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
    chosen = [kind for kind in KINDS if kind in kinds or not kinds]
    with ProgressBar() as progress:
        sizes = Sizes(max_items, max_bits)
        written = schema() if schema_only else suite(chosen, cases, seed, sizes, progress)
    if output == "-":
        click.echo(written, nl=False)
    else:
        write_atomically(output, written)
