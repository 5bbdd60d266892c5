"""Runs one function over many tasks on several cores."""

import gc
import os
import pickle
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache, partial
from multiprocessing import active_children, get_context
from typing import Any, TypeVar

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

# Each holds its own copy of the training libraries, about half a gigabyte.
_MOST_WORKERS = 8


def usable_cores() -> int:
    return min(os.cpu_count() or 1, _MOST_WORKERS)


def _start(prepare: Callable[[], None] | None) -> None:
    from threadpoolctl import threadpool_limits

    # Ctrl+C is left to the main process, so that the workers print no tracebacks.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if prepare:
        prepare()
    threadpool_limits(1)
    gc.freeze()


_unpickled: Callable[[bytes], Any] = lru_cache(maxsize=1)(pickle.loads)


def _run(function: bytes, task: object) -> bytes:
    """The result is pickled here, since the pool's own pickler would leave tensors in shared memory."""
    return pickle.dumps(_unpickled(function)(task))


@dataclass(frozen=True)
class Workers:
    """Without a pool, each task is run in this process when its result is asked for."""

    pool: ProcessPoolExecutor | None = None

    def map(self, function: Callable[[_Task], _Result], tasks: Sequence[_Task]) -> Iterator[_Result]:
        """The results in order. A pool starts on them at once."""
        if self.pool is None or not tasks:
            return map(function, tasks)
        return map(pickle.loads, self.pool.map(partial(_run, pickle.dumps(function)), tasks))


THIS_PROCESS = Workers()


@contextmanager
def started_workers(count: int, prepare: Callable[[], None] | None = None) -> Iterator[Workers]:
    """Each runs `prepare` first. Loading libraries takes seconds, so start them before they are needed."""
    if count < 2:
        yield THIS_PROCESS
        return
    pool, others = (
        ProcessPoolExecutor(count, get_context("spawn"), _start, (prepare,)),
        set(active_children()),
    )
    try:
        for _ in range(count):  # a process is only spawned for a task
            pool.submit(int)
        yield Workers(pool)
    except BaseException:
        # An error or Ctrl+C should not wait for the fits that are under way.
        for worker in set(active_children()) - others:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
