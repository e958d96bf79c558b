"""Where frames are simulated: in this process, in local ones, on Dask or on any executor."""

import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from typing import Any

import loky
import psutil

from umac_framework._engine.arguments import MAX_FRAMES
from umac_framework._engine.job import Batch, Job
from umac_framework._engine.orders import BATCH_SECONDS
from umac_framework._engine.pool import Workers
from umac_framework._engine.simulation import forget_links, simulate
from umac_framework._support.errors import InputError, UmacWarning

MAX_LOCAL_WORKERS = 1024
MAX_RESTARTS = 3
START_SECONDS = 3.0
"""About what it takes a new process to import the package and to load its kernels."""
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# Loky restarts a worker that has grown by 300 MB, which our imports and a codebook may take.
_LEAK_LIMIT = {"LOKY_MAX_MEMORY_LEAK_SIZE": os.environ.get("LOKY_MAX_MEMORY_LEAK_SIZE", "2e9")}


class _CallingThread(Workers):
    """Simulates in the calling thread, which saves starting a process."""

    def submit(self, job: Job, numbers: range) -> "Future[Batch]":
        future: Future[Batch] = Future()
        future.set_result(simulate(job, numbers))
        return future


class _Borrowed(Workers):
    """The caller's executor, which stays open."""

    def __init__(self, executor: Executor, count: int) -> None:
        self._executor, self._count = executor, count

    def capacity(self) -> int:
        return _with_reserve(self._count)

    def submit(self, job: Job, numbers: range) -> "Future[Batch]":
        return self._executor.submit(simulate, job, numbers)


class _Processes(Workers):
    """Local processes. Loky starts them without running the caller's script again."""

    def __init__(self, count: int) -> None:
        self._count, self._restarts = count, 0
        self._pool: Any = None
        self._lifeline: tuple[Any, ...] = ()

    def capacity(self) -> int:
        return _with_reserve(self._count)

    def submit(self, job: Job, numbers: range) -> "Future[Batch]":
        if self._pool is None:
            self._lifeline = theirs, _ = multiprocessing.Pipe(duplex=False)
            self._pool = loky.ProcessPoolExecutor(
                self._count,
                initializer=_follow_parent,
                initargs=(theirs,),
                env=_ONE_THREAD | _LEAK_LIMIT,
            )
            with _interrupts_ignored():
                self._pool.submit(int)  # the first task starts the processes
        future: Future[Batch] = self._pool.submit(simulate, job, numbers)
        return future

    def recover(self) -> None:
        self._restarts += 1
        if self._restarts > MAX_RESTARTS:
            raise OSError(
                f"workers died {self._restarts} times, from lack of memory or a crash in a "
                "plugin: try fewer --workers. With a store, the finished frames are kept"
            )
        warnings.warn("a worker died; its frames are run again", UmacWarning, stacklevel=1)
        self.close()

    def close(self) -> None:
        if self._pool is not None:
            # Loky kills a worker's children first, and the worker must not start others meanwhile.
            for pid in list(getattr(self._pool, "_processes", None) or ()):
                with suppress(psutil.Error):
                    psutil.Process(pid).suspend()
            self._pool.shutdown(kill_workers=True)
            self._pool = None
        for end in self._lifeline:
            end.close()


class _AsNeeded(_Processes):
    """Starts processes only once the work is worth it. Meanwhile the kernels compile just once."""

    def __init__(self, count: int, frames: int) -> None:
        super().__init__(count)
        self._frames, self._played, self._seconds = frames, 0, 0.0
        self._open_ended, self._started = frames >= MAX_FRAMES, False

    def capacity(self) -> int:
        return super().capacity() if self._started else 1

    def submit(self, job: Job, numbers: range) -> "Future[Batch]":
        # A user's code may crash, or take minutes for one frame.
        self._started |= job.folders is not None
        if self._started:
            return super().submit(job, numbers)
        future = _CallingThread().submit(job, numbers)
        self._played += len(numbers)
        self._seconds += sum(frame.seconds for frame in future.result().frames)
        ahead = self._played if self._open_ended else self._frames - self._played
        saved = ahead * self._seconds / self._played * (1 - 1 / self._count)
        needed = START_SECONDS / 4 if self._open_ended else START_SECONDS
        self._started = self._seconds > BATCH_SECONDS and saved > needed
        return future

    def close(self) -> None:
        super().close()
        forget_links()


def start_workers(
    count: int | None, scheduler: str | None, executor: Executor | None, frames: int
) -> Workers:
    """Choose the workers. By default there is one for each core, if there are `frames` enough."""
    if scheduler is not None and executor is not None:
        raise InputError("give a scheduler or an executor, not both")
    if scheduler is not None:
        from umac_framework._engine.cluster import Cluster  # only it needs asyncio

        return Cluster(scheduler)
    if executor is not None:
        return _Borrowed(executor, count or getattr(executor, "_max_workers", loky.cpu_count()))
    by_default, count = count is None, count or loky.cpu_count()
    if count > MAX_LOCAL_WORKERS:
        raise InputError(f"workers is {count}; the limit on one machine is {MAX_LOCAL_WORKERS}")
    count = min(count, frames)
    # A daemon, such as a worker of multiprocessing.Pool, may start no processes.
    alone = count == 1 or multiprocessing.current_process().daemon
    if alone:
        return _CallingThread()
    return _AsNeeded(count, frames) if by_default else _Processes(count)


def _with_reserve(count: int) -> int:
    """A few batches wait their turn, so that no worker idles while results are stored."""
    return count + 1 + count // 4


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    """Processes started meanwhile inherit this, so Ctrl-C cannot break into their imports."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _follow_parent(lifeline: Any) -> None:
    """Leave Ctrl-C and standard output to the parent, and end with it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr
    parent = os.getppid()

    def watch() -> None:
        # The pipe closes when the parent ends, unless a fork of it lives on. Only systems that
        # can fork give an orphan a new parent.
        with suppress(OSError):
            while not lifeline.poll(0.2) and os.getppid() == parent:
                pass
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
