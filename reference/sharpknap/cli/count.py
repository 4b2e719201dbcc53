"""`sharpknap count`."""

import click

from sharpknap.cli.describe import reports_in_brief, say_answer, say_problem
from sharpknap.cli.each import overall_status, report_failure
from sharpknap.cli.inputs import Inputs, problem_inputs
from sharpknap.cli.options import eps_option, eta_option, json_option, limit_options
from sharpknap.cli.output import print_json, say_fields
from sharpknap.cli.progress import ProgressBar
from sharpknap.model.errors import SharpknapError
from sharpknap.model.gmp import mpq
from sharpknap.model.problems import require_problem
from sharpknap.oracle.counting import DEFAULT_EPS, METHODS, Method, count


@click.command("count", short_help="Count solutions, as a proved interval.")
@eps_option(DEFAULT_EPS, "Prove upper <= (1 + E) * lower; 0 asks for the exact answer.")
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="auto",
    show_default=True,
    help="auto takes the cheapest that proves the bound; paper is the paper's own algorithm.",
)
@eta_option
@click.option("--check", is_flag=True, help="Check every lemma that applies while counting.")
@json_option
@limit_options
@problem_inputs
def command(
    inputs: Inputs,
    eps: mpq,
    method: Method,
    eta: mpq | None,
    check: bool,
    as_json: bool,
    max_work: mpq,
    max_memory: int,
) -> None:
    """Count the solutions of each problem in FILE, as a proved interval. - is standard input.

    \b
    Examples:
      sharpknap count --weights 3,5,7 --capacity 10
      sharpknap count problems.json --eps 1/10 --json
      sharpknap count votes.csv --quota 270
    """
    statuses = []
    for entry in inputs.entries():
        try:
            if isinstance(entry.content, SharpknapError):
                raise entry.content
            with ProgressBar() as progress:
                answer = count(
                    require_problem(entry.content),
                    eps,
                    method=method,
                    eta=eta,
                    check=check,
                    max_work=max_work,
                    max_memory=max_memory,
                    progress=progress,
                )
        except SharpknapError as error:
            statuses.append(report_failure(entry, error, as_json))
            continue
        if as_json:
            print_json(answer.to_json())
        else:
            say_problem(entry, entry.content)
            say_answer(answer)
            say_fields(reports_in_brief(answer.lemmas))
    raise SystemExit(overall_status(statuses))
