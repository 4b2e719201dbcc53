"""The worker processes behind `--jobs`.

The standard process pool fails every task when one worker dies, and cannot stop a running task.
Here a death costs at most the task that caused it, and shutting down stops the workers at once.
"""

import multiprocessing
import queue
import signal
import sys
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from threading import Lock
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

_ATTEMPTS = 2
_GRACE_SECONDS = 2


class WorkerDied(Exception):
    """The process that ran a task ended without a result, at every attempt."""


class Workers(Executor):
    """Up to `jobs` processes, each started when it is first needed and tended by a thread."""

    def __init__(self, jobs: int) -> None:
        self._threads = ThreadPoolExecutor(jobs)
        self._idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
        self._all: list[_Worker] = []
        self._lock, self._open = Lock(), True

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        return self._threads.submit(self._run, partial(fn, *args, **kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with self._lock:
            self._open = False
        for worker in self._all:
            worker.process.terminate()
        for worker in self._all:
            worker.process.join(_GRACE_SECONDS)
            worker.process.kill()
        self._threads.shutdown(cancel_futures=True)

    def _run(self, task: Callable[[], T]) -> T:
        for _ in range(_ATTEMPTS):
            worker = self._take()
            try:
                worker.pipe.send(task)
                result: T | _Raised = worker.pipe.recv()
            except (EOFError, OSError):
                continue
            self._idle.put(worker)
            if isinstance(result, _Raised):
                raise result.error
            return result
        raise WorkerDied("it died twice; if memory ran out, lower --jobs or --max-memory")

    def _take(self) -> "_Worker":
        with self._lock:
            if not self._open:
                raise WorkerDied("the workers were shut down")
            with suppress(queue.Empty):
                return self._idle.get_nowait()
            self._all.append(_Worker())
            return self._all[-1]


class _Raised:
    def __init__(self, error: Exception) -> None:
        self.error = error


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")  # forking is unsafe among threads
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs,), daemon=True)
        self.process.start()
        theirs.close()


def _serve(pipe: Connection) -> None:
    # Ctrl-C is the parent's business. Its SIGTERM unwinds the task, which then ends its counter.
    # A handler, unlike SIG_IGN, is not passed on to that counter.
    signal.signal(signal.SIGINT, lambda *_: None)
    signal.signal(signal.SIGTERM, _stop)
    with suppress(EOFError, OSError):  # the parent is gone
        while True:
            task = pipe.recv()
            try:
                pipe.send(task())
            except Exception as error:
                pipe.send(_Raised(error))


def _stop(*_: object) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # a second one must not cut the unwinding short
    sys.exit(1)
