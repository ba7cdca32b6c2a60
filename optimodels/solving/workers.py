"""Running calls side by side in worker processes, on this machine or on a Dask cluster."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Self, TypeVar

from optimodels.errors import InputError, whole_number
from optimodels.solving.options import cores
from optimodels.solving.process import Limits, Worker, WorkerLostError

__all__ = ["Limits", "WorkerLostError", "Workers", "open_workers"]

T = TypeVar("T")

MAX_JOBS = 1024

_NO_LIMITS = Limits()


class Workers:
    """Runs up to `jobs` calls at once. Leaving the `with` block ends them, finished or not."""

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self._threads = ThreadPoolExecutor(jobs)
        self._all = [Worker() for _ in range(jobs)]
        self._idle = list(self._all)

    def submit(self, work: Callable[[], T], limits: Limits = _NO_LIMITS) -> Future[T]:
        """The future raises what `work` raises, or `WorkerLostError`."""
        return self._threads.submit(self._call, work, limits)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._end_calls()
        self._threads.shutdown()

    def _call(self, work: Callable[[], T], limits: Limits) -> T:
        worker = self._idle.pop()
        try:
            return worker.call(work, limits)
        finally:
            self._idle.append(worker)

    def _end_calls(self) -> None:
        for worker in self._all:
            worker.close()


def open_workers(jobs: int | None, scheduler: str | None = None, *, timed: bool = False) -> Workers:
    """Workers on this machine, or on the Dask cluster whose scheduler has that address.

    By default they fill every core. For `timed` work, the default is one call at a time on this
    machine, or on each Dask worker.
    """
    if jobs is not None:
        jobs = whole_number("jobs", jobs, 1, MAX_JOBS)
    if scheduler is None:
        return Workers(jobs or (1 if timed else cores()))
    try:
        from optimodels.solving.cluster import Cluster
    except ImportError as error:
        raise InputError(
            f"a scheduler needs Dask; install the extra `cluster`, as in pip install '.[cluster]' "
            f"({error})"
        ) from None
    return Cluster(scheduler, jobs, timed)
