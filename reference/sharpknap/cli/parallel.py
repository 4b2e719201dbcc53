"""`--jobs` and `--scheduler`. Nothing for running in parallel is imported unless one is given."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from sharpknap.cli.options import F
from sharpknap.model.errors import InputError

if TYPE_CHECKING:
    from concurrent.futures import Executor

_CONNECT_SECONDS = 10
_MAX_JOBS = 1024

_jobs_option = click.option(
    "--jobs",
    "-j",
    metavar="N",
    type=click.IntRange(1, _MAX_JOBS),
    default=1,
    help="Work in N processes. The results are the same.",
)
_scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Work on the Dask cluster with this scheduler."
)


def parallel_options(command: F) -> F:
    """`--jobs`, an `int`, and `--scheduler`, text or `None`."""
    return _jobs_option(_scheduler_option(command))


@contextmanager
def executor_for(jobs: int, scheduler: str | None) -> Iterator[Executor | None]:
    """Where to run the tasks; `None` means here. Meanwhile, being terminated is like Ctrl-C."""
    if scheduler is not None and jobs > 1:
        raise click.UsageError("give --jobs or --scheduler, not both")
    with _termination_as_interrupt():
        if scheduler is not None:
            with _cluster(scheduler) as executor:
                yield executor
        elif jobs > 1:
            from sharpknap.cli.workers import Workers

            with Workers(jobs) as executor:
                yield executor
        else:
            yield None


@contextmanager
def _termination_as_interrupt() -> Iterator[None]:
    """A cancelled CI job or a closed terminal must also end the workers and the counter."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    signals = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    # One that is ignored, as under nohup, stays so.
    fatal = [s for s in signals if on_main_thread and signal.getsignal(s) == signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("needs Dask: pip install 'sharpknap[dask]'", place="--scheduler") from None
    try:
        if not address.strip():  # Dask would start a cluster of its own
            raise ValueError("the address is empty")
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot connect to {address!r}: {error}", place="--scheduler") from None
    with client:
        # Not pure: two runs of a randomized counter on one problem are different tasks.
        yield client.get_executor(pure=False)
