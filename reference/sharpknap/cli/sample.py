"""`sharpknap sample`."""

from collections.abc import Sequence

import click

from sharpknap.cli.describe import title
from sharpknap.cli.inputs import Inputs, problem_inputs
from sharpknap.cli.options import limit_options, number_option, seed_option
from sharpknap.cli.output import complain, say
from sharpknap.cli.progress import ProgressBar
from sharpknap.model.errors import SharpknapError
from sharpknap.model.gmp import mpq
from sharpknap.model.notation import text
from sharpknap.model.numbers import Exact, natural
from sharpknap.model.problems import require_problem
from sharpknap.oracle.sampling import SAMPLING_METHODS, SamplingMethod, samples

_RESTATED_FORMATS = ("latte", "lp", "mps")
"""Reading these keeps the count, but may shift a variable or add one for slack."""


@click.command("sample", short_help="Draw solutions, exactly uniformly.")
@number_option("-n", "N", natural, "1", "How many solutions to draw.")
@seed_option
@click.option(
    "--method",
    type=click.Choice(SAMPLING_METHODS),
    default="auto",
    show_default=True,
    help="All are exact; paper draws from the rounded program, as in Theorem 3.5.",
)
@click.option("--json", is_flag=True, expose_value=False, hidden=True)
@limit_options
@problem_inputs
def command(
    inputs: Inputs, n: int, seed: int, method: SamplingMethod, max_work: mpq, max_memory: int
) -> None:
    """Draw independent solutions of the problem in FILE, one JSON array a line.

    They are exactly uniform or, under a source, exactly distributed as the source given the
    constraint. A table is printed as a list of rows, and a sum as a value for each copy.

    \b
    Example:
      sharpknap sample --weights 3,5,7 --capacity 10 -n 5 --seed 1
    """
    entry = inputs.single()
    try:
        with ProgressBar() as bar:
            stream = samples(
                require_problem(entry.content),
                seed=seed,
                method=method,
                max_work=max_work,
                max_memory=max_memory,
                progress=bar,
            )
    except SharpknapError as error:
        raise error.within(title(entry)) from None
    if entry.format in _RESTATED_FORMATS:
        complain(
            "note: these are solutions of the problem as read, which `sharpknap convert` shows"
        )
    for _ in range(n):
        say(_array(next(stream)))


def _array(values: Exact | Sequence[Exact] | Sequence[Sequence[int]]) -> str:
    """Written out here because `json` refuses integers of more than 4,300 digits."""
    if isinstance(values, int):
        return text(values)
    if isinstance(values, mpq):
        return f'"{text(values)}"'
    return f"[{', '.join(_array(value) for value in values)}]"
