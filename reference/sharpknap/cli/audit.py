"""`sharpknap audit`."""

from typing import Unpack

import click

from sharpknap.cli.judging import say_verdict, size_options, tolerance_options
from sharpknap.cli.options import json_option, number_option, seed_option
from sharpknap.cli.output import complain, print_json, say_fields
from sharpknap.cli.parallel import executor_for, parallel_options
from sharpknap.cli.progress import ProgressBar
from sharpknap.formats.files import write_atomically
from sharpknap.formats.writing import WRITERS
from sharpknap.judge.audit import auditing
from sharpknap.judge.audit.draws import KINDS
from sharpknap.judge.audit.junit import junit_xml
from sharpknap.judge.audit.reports import AuditReport
from sharpknap.judge.audit.shrinking import DEFAULT_EFFORT
from sharpknap.judge.claims import EXIT_STATUS
from sharpknap.methods.request import memory_size
from sharpknap.model.numbers import natural, non_negative, positive


@click.command("audit", short_help="Test another counter, and shrink a failure.")
@click.option(
    "--command",
    "counter",
    metavar="'PROGRAM {}'",
    required=True,
    help="The counter. {} stands for a problem's file, and {seed} for a seed. No shell runs it.",
)
@click.option(
    "--kind",
    type=click.Choice(KINDS),
    default="knapsack",
    show_default=True,
    help="What it counts.",
)
@click.option(
    "--input-format",
    type=click.Choice(list(WRITERS), case_sensitive=False),
    default="json",
    show_default=True,
    help="What it reads.",
)
@tolerance_options
@number_option(
    "--delta",
    "D",
    non_negative,
    0,
    "For a randomized counter: the chance with which a run may miss.",
)
@number_option(
    "--cases",
    "N",
    natural,
    None,
    f"How many problems: {auditing.DEFAULT_CASES}, or {auditing.DEFAULT_LARGE_CASES} with --large.",
)
@seed_option
@click.option(
    "--family",
    "families",
    metavar="NAME",
    multiple=True,
    callback=lambda _, __, names: names or None,
    help="Use only this family of problems, such as ties. May be repeated.",
)
@size_options
@number_option(
    "--large",
    "N",
    natural,
    None,
    "Use random problems of N items, which only intervals and relations can judge.",
)
@number_option(
    "--timeout", "SECONDS", positive, auditing.DEFAULT_TIMEOUT, "For one run of the counter."
)
@number_option(
    "--shrink-runs", "N", natural, DEFAULT_EFFORT, "Smaller problems to try once one has failed."
)
@number_option(
    "--max-work",
    "SECONDS",
    positive,
    auditing.DEFAULT_WORK,
    "For judging one claim. Work is counted, never timed.",
)
@number_option("--max-memory", "SIZE", memory_size, None, "For judging one claim.")
@parallel_options
@click.option("--junit", metavar="OUT", help="Also write a JUnit report to this file.")
@json_option
def command(
    counter: str,
    jobs: int,
    scheduler: str | None,
    junit: str | None,
    as_json: bool,
    **options: Unpack[auditing.AuditOptions],
) -> None:
    """Run a counter on seeded problems, judge every answer, and shrink a failure.

    The counter prints a number, or the Model Counting Competition's lines, and exits with 0.
    A crash, a time-out or unreadable output leaves the verdict undecided.

    \b
    Examples:
      sharpknap audit --command './my-counter {}'
      sharpknap audit --command './my-counter {}' --input-format opb --max-items 20 --max-bits 31
      sharpknap audit --command './estimate --seed {seed} {}' --eps 0.8 --two-sided --delta 0.2
    """
    campaign = auditing.campaign_for(counter, **options)
    try:
        with executor_for(jobs, scheduler) as executor, ProgressBar() as progress:
            campaign.run(executor, progress)
    except KeyboardInterrupt:
        _publish(campaign.report(), junit, as_json)
        raise
    report = campaign.report()
    _publish(report, junit, as_json)
    raise SystemExit(EXIT_STATUS[report.verdict])


def _publish(report: AuditReport, junit: str | None, as_json: bool) -> None:
    if as_json:
        print_json(report.to_json())
        if report.verdict == "undecided":
            complain(f"undecided: {report.reason}")
    else:
        say_verdict(report.verdict, report.reason)
        say_fields(report.fields())
    if junit is not None:
        write_atomically(junit, junit_xml(report))
