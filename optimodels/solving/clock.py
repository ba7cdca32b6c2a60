"""When a solve must end: at its time limit, or on Ctrl-C."""

from __future__ import annotations

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from optimodels.solving.background import Stopped, Task

T = TypeVar("T")

_POLL_SECONDS = 0.05
#: How long work that was told to stop is waited for.
_GRACE_SECONDS = 0.6
#: A wrapper such as `timeout` passes a signal on to a process that has had it already.
_SAME_PRESS_SECONDS = 0.1


class Clock:
    """A deadline that Ctrl-C brings forward. `tick` is called while waiting for work."""

    def __init__(self, seconds: float = math.inf, tick: Callable[[], None] = lambda: None) -> None:
        self._started = time.perf_counter()
        self._seconds = seconds
        self._tick = tick
        self._interrupt = threading.Event()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self._seconds - self.elapsed)

    @property
    def interrupted(self) -> bool:
        return self._interrupt.is_set()

    @property
    def stopped(self) -> bool:
        return self.remaining == 0

    def share(self, fraction: float) -> Clock:
        """A clock for one stage of the work, with that fraction of the remaining time."""
        stage = Clock(self.remaining * fraction, self._tick)
        stage._interrupt = self._interrupt
        return stage

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Let the first Ctrl-C stop this clock; a second one raises `KeyboardInterrupt`.

        Only the main thread gets signals, and a handler that the program set itself is kept.
        """
        if (
            threading.current_thread() is not threading.main_thread()
            or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
        ):
            yield
            return

        first_press = math.inf

        def handle(*_: object) -> None:
            nonlocal first_press
            if self.elapsed > first_press + _SAME_PRESS_SECONDS:
                raise KeyboardInterrupt
            if first_press == math.inf:
                first_press = self.elapsed
                self._interrupt.set()

        signal.signal(signal.SIGINT, handle)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def call(self, work: Callable[[], T], interrupt: Callable[[], None] | None = None) -> T:
        """The value of `work()`, or `Stopped` if the clock stops first.

        Python code is aborted. Native code can't be, so it comes with an `interrupt` function that
        asks it to return; if it is slow to do so, it is left to wind down by itself.
        """
        if self.stopped:
            raise Stopped
        task = Task(work)
        stop = interrupt or task.abort
        try:
            while not task.wait(_POLL_SECONDS) and not self.stopped:
                self._tick()
        finally:
            give_up = time.perf_counter() + _GRACE_SECONDS
            while not task.wait(0) and time.perf_counter() < give_up:
                stop()  # repeated, as a solver that is still starting up forgets the request
                task.wait(_POLL_SECONDS)
        if not task.wait(0):
            raise Stopped
        return task.result()
