"""Running independent tasks, here or on any executor, with the results in order."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

from sharpknap.model.errors import InputError
from sharpknap.model.limits import LimitError
from sharpknap.model.notation import quoted

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

T = TypeVar("T")

_AHEAD = 1024
"""Tasks submitted beyond the one whose result is awaited."""


class Unfinished(LimitError):
    """Stands in for the result of a task whose worker was lost."""


class Interrupted(Unfinished):
    """Stands in for the result of a task that Ctrl-C cut short."""


def require_executor(executor: Executor | None) -> Executor | None:
    """Refuse anything but an executor or `None`, with a hint for a Dask client."""
    if hasattr(executor, "get_executor"):
        raise InputError("for a Dask client, pass client.get_executor()", place="executor")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"expected an Executor, found {quoted(executor)}", place="executor")
    return executor


def in_order(
    tasks: Iterable[Callable[[], T]], executor: Executor | None
) -> Generator[T | Unfinished, None, None]:
    """The result of each task. Closing the generator cancels the tasks that have not begun.

    After Ctrl-C, the results that were waiting for their turn come out before the interrupt does.
    """
    if executor is None:
        yield from (task() for task in tasks)
        return
    waiting = iter(tasks)
    futures: deque[Future[T]] = deque()
    try:
        while True:
            for task in islice(waiting, _AHEAD - len(futures)):
                futures.append(_submit(executor, task))
            if not futures:
                return
            result = _result(futures[0])
            futures.popleft()
            yield result
    except KeyboardInterrupt as interrupt:
        try:
            while futures and not futures[-1].done():
                futures.pop().cancel()
            for future in futures:
                so_far = _result_so_far(future)
                yield so_far
        finally:  # also if the caller stops reading
            raise interrupt
    finally:
        for future in futures:
            future.cancel()


def _submit(executor: Executor, task: Callable[[], T]) -> Future[T]:
    from concurrent.futures import Future

    try:
        return executor.submit(task)
    except Exception as error:  # a broken executor must not cost the results that it has given
        failed: Future[T] = Future()
        failed.set_exception(error)
        return failed


def _result_so_far(future: Future[T]) -> T | Unfinished:
    if not future.done():
        return Interrupted("interrupted")
    return _result(future)


def _result(future: Future[T]) -> T | Unfinished:
    try:
        return future.result()
    except Exception as error:  # each kind of executor has its own errors for a lost worker
        detail = str(error).partition("\n")[0]
        return Unfinished(f"no result from its worker ({type(error).__name__}: {detail})")
