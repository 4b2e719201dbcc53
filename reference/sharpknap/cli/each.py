"""Answering several problems, so that one without an answer costs the others nothing."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from sharpknap.cli.describe import title
from sharpknap.cli.output import complain, print_json
from sharpknap.cli.progress import ProgressBar
from sharpknap.formats.reading import Entry
from sharpknap.model.errors import SharpknapError
from sharpknap.model.limits import LimitError
from sharpknap.model.meter import Progress
from sharpknap.model.problems import Halfspaces, Problem

T = TypeVar("T")


def answer_each(
    entries: Iterable[Entry], as_json: bool, ask: Callable[[Problem | Halfspaces, Progress], T]
) -> Iterator[tuple[Entry, Problem | Halfspaces, T]]:
    """Yield what is answered, report what is not, and at the end exit if anything was not."""
    statuses = []
    for entry in entries:
        try:
            if isinstance(entry.content, SharpknapError):
                raise entry.content
            with ProgressBar() as bar:
                result = ask(entry.content, bar)
        except SharpknapError as error:
            statuses.append(report_failure(entry, error, as_json))
        else:
            yield entry, entry.content, result
    if statuses:
        raise SystemExit(overall_status(statuses))


def report_failure(entry: Entry, error: SharpknapError, as_json: bool, **keys: str) -> int:
    """Say why a problem has no answer, and return the exit status that this calls for."""
    if error is not entry.content:  # a reader's error already names its file
        error.within(title(entry))
    complain(str(error))
    if as_json:
        line: dict[str, object] = {} if entry.name is None else {"name": entry.name}
        line |= {**keys, "error": str(error)}
        if isinstance(error, LimitError) and error.best is not None:
            line["best"] = error.best.to_json()
        print_json(line)
    return error.exit_status


def overall_status(statuses: list[int]) -> int:
    """A refutation outranks bad input, which outranks a limit."""
    return min(filter(None, statuses), default=0)
