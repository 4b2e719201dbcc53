"""`sharpknap show`."""

from typing import Any

import click

from sharpknap.cli.describe import title
from sharpknap.cli.inputs import Inputs, problem_inputs
from sharpknap.cli.options import limit_options, number_option
from sharpknap.cli.output import say
from sharpknap.cli.progress import ProgressBar
from sharpknap.model.errors import NoSolutionError
from sharpknap.model.limits import LimitError
from sharpknap.model.numbers import natural, non_negative, positive
from sharpknap.model.problems import require_problem
from sharpknap.pictures.show import DEFAULT_ETA, PICTURES, show


@click.command("show", short_help="Draw the rounded program, or a distribution.")
@click.option("-o", "--output", metavar="OUT", required=True, help="A .svg, .png or .dot file.")
@number_option(
    "--eta",
    "H",
    positive,
    None,
    f"The per-layer factor.  [default: {DEFAULT_ETA}, so that merging shows]",
)
@number_option(
    "--eps", "E", non_negative, None, "Round, or bound the tails, as count --eps E would."
)
@click.option(
    "--picture",
    type=click.Choice(PICTURES),
    default="auto",
    show_default=True,
    help="auto draws a small program state by state, plots a larger one, and for a sum draws its "
    "distribution.",
)
@number_option("--layer", "I", natural, None, "The layer to plot.")
@limit_options
@problem_inputs
def command(inputs: Inputs, output: str, **choices: Any) -> None:
    """Draw the rounded branching program of the knapsack in FILE, or the tails of a sum.

    \b
    Example:
      sharpknap show --weights 3,5,7,9,11 --capacity 17 -o program.svg
    """
    entry = inputs.single()
    try:
        with ProgressBar() as bar:
            picture = show(require_problem(entry.content), output, **choices, progress=bar)
    except (LimitError, NoSolutionError) as error:
        raise error.within(title(entry)) from None
    say(f"wrote the {picture} to {output}")
