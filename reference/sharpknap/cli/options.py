"""Options that several commands share. Numbers are read exactly, never as floats."""

from collections.abc import Callable
from typing import TypeAlias, TypeVar

import click

from sharpknap.model.limits import DEFAULT_MEMORY, DEFAULT_WORK
from sharpknap.model.numbers import natural, non_negative, positive
from sharpknap.oracle.request import memory_size

F = TypeVar("F", bound=Callable[..., object])
Reader: TypeAlias = Callable[[str, str], object]


def read_with(reader: Reader) -> Callable[[click.Context, click.Parameter, str | None], object]:
    """A callback that reads an option's text with `reader`, naming the option in any error."""
    return lambda _, option, value: None if value is None else reader(value, option.opts[-1])


def eps_option(default: str, help_text: str) -> Callable[[F], F]:
    """`--eps`, an `mpq` that is at least 0."""
    return click.option(
        "--eps",
        metavar="E",
        default=default,
        show_default=True,
        callback=read_with(non_negative),
        help=help_text,
    )


eta_option = click.option(
    "--eta",
    metavar="H",
    callback=read_with(positive),
    help="Set the paper's per-layer factor directly; the bounds are then whatever it proves.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
seed_option = click.option(
    "--seed",
    metavar="S",
    default="0",
    show_default=True,
    callback=read_with(natural),
    help="The same seed gives the same output.",
)
_work_option = click.option(
    "--max-work",
    metavar="SECONDS",
    default=str(DEFAULT_WORK),
    show_default=True,
    callback=read_with(positive),
    help="Refuse a problem estimated to take longer. Work is counted, never timed.",
)
_memory_option = click.option(
    "--max-memory",
    metavar="SIZE",
    default=f"{DEFAULT_MEMORY >> 30}G",
    show_default=True,
    callback=read_with(memory_size),
    help="Refuse a problem estimated to need more memory, such as 500M or 4G.",
)


def limit_options(command: F) -> F:
    """`--max-work`, an `mpq`, and `--max-memory`, an `int`."""
    return _work_option(_memory_option(command))
