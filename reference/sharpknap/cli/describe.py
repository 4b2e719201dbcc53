"""Problems, answers and lemma reports in words, for people."""

from collections.abc import Sequence

from sharpknap.cli.output import say, say_fields
from sharpknap.formats.found import plural
from sharpknap.formats.reading import Entry
from sharpknap.model.answers import Answer, LemmaReport
from sharpknap.model.gmp import mpq, mpz
from sharpknap.model.notation import brief, scientific, text
from sharpknap.model.problems import Halfspaces, Knapsack, MultiKnapsack, Problem

_LONG_COUNT = 15
_LONG_FRACTION = 40
_COLOURS = {"holds": "green", "violated": "red", "skipped": "yellow"}


def title(entry: Entry) -> str:
    """Which problem this is: its file, its number after the first, and its name."""
    number = f", problem {entry.instance}" * (entry.instance > 1)
    return f"{entry.file}{number}" + (f" ({entry.name})" if entry.name else "")


def say_problem(entry: Entry, problem: Problem | Halfspaces) -> None:
    """The title, and what was read."""
    say(title(entry), bold=True)
    source = "" if entry.format == "weights" else f"{entry.format}: "
    say_fields([("read", source + _shape(problem)), *(("", note) for note in entry.notes)])


def say_answer(answer: Answer) -> None:
    """The interval, its ratio and the method."""
    fields: list[tuple[str, str]]
    if answer.exact:
        fields = [(answer.quantity, f"exactly {_number(answer.upper)}")]
    else:
        fields = [
            (answer.quantity, f"at least {_number(answer.lower)}"),
            ("", f"at most  {_number(answer.upper, round_up=True)}"),
            ("ratio", _ratio(answer)),
        ]
    details = [answer.algorithm]
    if answer.eta is not None:
        merged = "states merged" if answer.merged else "no states merged"
        details += [f"eta {brief(answer.eta)}", f"width {answer.width:,}", merged]
    method = ", ".join(filter(None, details))
    say_fields([*fields, ("method", f"{answer.method} ({method})" if method else answer.method)])


def say_reports(reports: Sequence[LemmaReport]) -> None:
    """A line for each statement."""
    width = max((len(report.id) for report in reports), default=0)
    for report in reports:
        line = f"  {report.id:<{width}}  {report.status:<8}  {report.how}"
        say(line, colour=None if report.status == "holds" else _COLOURS[report.status])


def reports_in_brief(reports: Sequence[LemmaReport]) -> list[tuple[str, str]]:
    """The statements by their status."""
    groups = {status: [r.id for r in reports if r.status == status] for status in _COLOURS}
    return [(status, ", ".join(ids)) for status, ids in groups.items() if ids]


def _shape(problem: Problem | Halfspaces) -> str:
    if isinstance(problem, Knapsack):
        kind = "item" if problem.bounds is None else "integer item"
        parts = [plural(problem.n, kind), f"sum {problem.relation} {_decimal(problem.capacity)}"]
        if problem.cardinality is not None:
            parts.append(f"exactly {brief(problem.cardinality)} taken")
    elif isinstance(problem, MultiKnapsack):
        parts = [plural(problem.n, "item"), plural(len(problem.weights), "constraint")]
    elif isinstance(problem, Halfspaces):
        return f"a function of {plural(len(problem.weights), 'halfspace')} on {problem.n} bits"
    else:
        size = f"{len(problem.rows)} x {len(problem.columns)}"
        rows, columns = brief(sum(problem.rows)), brief(sum(problem.columns))
        if sum(problem.rows) != sum(problem.columns):
            return f"{size} table whose rows total {rows} but whose columns total {columns}"
        return f"{size} table, total {rows}"
    if problem.source is not None:
        parts.append(
            f"under a {type(problem.source).__name__.removesuffix('Source').lower()} source"
        )
    return ", ".join(parts)


def _decimal(value: int | mpq) -> str:
    places = next((k for k in range(1, 13) if 10**k % value.denominator == 0), None)
    if value.denominator == 1 or places is None or abs(value) > 10**30:
        return brief(value)
    digits = text(abs(value) * 10**places).rjust(places + 1, "0")
    return f"{'-' * (value < 0)}{digits[:-places]}.{digits[-places:]}"


def _number(value: mpz | mpq, *, round_up: bool = False) -> str:
    """Rounded outwards where it is rounded, so that what is shown is still proved."""
    full, magnitude = text(value), scientific(value, round_up=round_up)
    if value.denominator != 1:
        short = len(full) <= _LONG_FRACTION
        return f"{full} (about {magnitude})" if short else f"{magnitude}... (in full with --json)"
    return full if len(full) <= _LONG_COUNT else f"{full} ({len(full):,} digits, {magnitude})"


def _ratio(answer: Answer) -> str:
    if answer.lower == 0:
        return "unbounded"
    excess = mpq(answer.upper, answer.lower) - 1
    if not mpq(1, 10**4) <= excess < 1000:
        return f"1 + {scientific(excess, 3, round_up=True)}"
    millionths = text(-(-(1 + excess) * 10**6 // 1))
    return f"{millionths[:-6]}.{millionths[-6:]}".rstrip("0").rstrip(".")
