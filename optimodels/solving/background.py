"""Threads that do the long work, so that the caller's thread stays free to notice Ctrl-C."""

import ctypes
import logging
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Generic, TypeVar

T = TypeVar("T")


class Stopped(BaseException):
    """The time limit or Ctrl-C ended the work. Like Ctrl-C, it passes `except Exception`."""


def _start_pool() -> None:
    # Threads are used again because SCIP's derivative library serves only so many distinct ones.
    global _pool, _unfinished
    _pool = ThreadPoolExecutor(max_workers=1024, thread_name_prefix="optimodels")
    _unfinished = set()


_pool: ThreadPoolExecutor
_unfinished: set[object]
_start_pool()
if hasattr(os, "register_at_fork"):  # a forked child has the pool but none of its threads
    os.register_at_fork(after_in_child=_start_pool)

# Pyomo logs an error for any exception that passes through a rule.
logging.getLogger("pyomo.core").addFilter(lambda _: not isinstance(sys.exception(), Stopped))


def busy() -> bool:
    """Whether work that was told to stop is still running. Python waits for it at exit."""
    return bool(_unfinished)


class Task(Generic[T]):
    """A function running in another thread."""

    def __init__(self, work: Callable[[], T]) -> None:
        self._work = work
        self._thread: int | None = None
        self._lock = threading.Lock()
        self._future: Future[T] = Future()
        _unfinished.add(self)
        try:
            _pool.submit(self._run)
        except RuntimeError:  # the main thread has ended, and pools take no more work
            self._run()

    def wait(self, seconds: float) -> bool:
        return bool(wait([self._future], seconds).done)

    def result(self) -> T:
        return self._future.result()

    def abort(self) -> None:
        """Raise `Stopped` inside the work, as Ctrl-C would in the main thread.

        An import is left to finish: a half-imported library would break every later solve.
        """
        with self._lock:
            if self._thread is not None and not _is_importing(self._thread):
                _raise_in(self._thread, Stopped)

    def _run(self) -> None:
        try:
            try:
                self._thread = threading.get_ident()
                value = self._work()
            finally:
                self._end_aborts()
        except BaseException as error:
            self._end_aborts()  # again, in case an abort arrived during the first call
            self._future.set_exception(error)
        else:
            self._future.set_result(value)

    def _end_aborts(self) -> None:
        with self._lock:
            self._thread = None
        # An abort that was sent just in time arrives here, rather than in the thread's next task.
        _unfinished.discard(self)


def _is_importing(thread: int) -> bool:
    frame = sys._current_frames().get(thread)
    while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    return frame is not None


def _raise_in(thread: int, error: type[BaseException]) -> None:
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(error))
