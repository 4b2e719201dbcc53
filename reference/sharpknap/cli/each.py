"""Answering several problems, so that one without an answer costs the others nothing."""

from sharpknap.cli.describe import title
from sharpknap.cli.output import complain, print_json
from sharpknap.formats.reading import Entry
from sharpknap.model.errors import SharpknapError
from sharpknap.model.limits import LimitError


def report_failure(entry: Entry, error: SharpknapError, as_json: bool) -> int:
    """Say why a problem has no answer, and return the exit status that this calls for."""
    if error is not entry.content:  # a reader's error already names its file
        error.within(title(entry))
    complain(str(error))
    if as_json:
        line: dict[str, object] = {} if entry.name is None else {"name": entry.name}
        line["error"] = str(error)
        if isinstance(error, LimitError) and error.best is not None:
            line["best"] = error.best.to_json()
        print_json(line)
    return error.exit_status


def overall_status(statuses: list[int]) -> int:
    """A refutation outranks bad input, which outranks a limit."""
    return min(filter(None, statuses), default=0)
