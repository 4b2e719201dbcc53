"""`sharpknap check`."""

import click

from sharpknap.cli.describe import say_problem, say_reports
from sharpknap.cli.each import overall_status, report_failure
from sharpknap.cli.inputs import Inputs, problem_inputs
from sharpknap.cli.options import eps_option, eta_option, json_option, limit_options
from sharpknap.cli.output import print_json
from sharpknap.cli.progress import ProgressBar
from sharpknap.model.errors import LemmaViolation, SharpknapError
from sharpknap.model.gmp import mpq
from sharpknap.oracle.counting import DEFAULT_EPS, check


@click.command("check", short_help="Run the paper's construction and check every lemma.")
@eps_option(DEFAULT_EPS, "The accuracy from which the construction takes its parameters.")
@eta_option
@json_option
@limit_options
@problem_inputs
def command(
    inputs: Inputs, eps: mpq, eta: mpq | None, as_json: bool, max_work: mpq, max_memory: int
) -> None:
    """Run the paper's construction on each problem in FILE, and check the statements about it.

    A small problem merges no states unless --eta is large, and then every bound holds trivially.

    \b
    Example:
      sharpknap check --weights 3,5,7,9,11 --capacity 17 --eta 1/2
    """
    statuses = []
    for entry in inputs.entries():
        problem = entry.content
        try:
            if isinstance(problem, SharpknapError):
                raise problem
            with ProgressBar() as bar:
                reports = check(
                    problem, eps, eta=eta, max_work=max_work, max_memory=max_memory, progress=bar
                )
        except SharpknapError as error:
            statuses.append(report_failure(entry, error, as_json))
            continue
        if as_json:
            name = {} if entry.name is None else {"name": entry.name}
            print_json({**name, "lemmas": [report.to_json() for report in reports]})
        else:
            say_problem(entry, problem)
            say_reports(reports)
        if any(report.status == "violated" for report in reports):
            statuses.append(LemmaViolation.exit_status)
    raise SystemExit(overall_status(statuses))
