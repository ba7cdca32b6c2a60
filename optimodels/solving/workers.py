"""Calls that run in worker processes, where a crash or an overrun costs only that call.

The workers are fresh interpreters that never import the caller's script, so it needs no
`__main__` guard. Each ends when its pipe closes, so none outlives a parent that was killed.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import IO, Any, Self, TypeVar

from optimodels.errors import whole_number
from optimodels.solving.options import cores

T = TypeVar("T")

MAX_JOBS = 1024

_BOOT = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class WorkerLostError(Exception):
    """A call's process ended before it answered. `kind` is "crashed", "memory" or "overran"."""

    def __init__(self, kind: str, detail: str) -> None:
        super().__init__(kind, detail)
        self.kind, self.detail = kind, detail

    def __str__(self) -> str:
        return self.detail


class Worker:
    """One process, started on the first call and again after it is lost."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._answers: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._closed = False

    def call(self, work: Callable[[], T], seconds: float = float("inf")) -> T:
        import cloudpickle

        request = cloudpickle.dumps(work)
        process = self._running()
        assert process.stdin
        with suppress(OSError):  # a process that has died is noticed below
            pickle.dump(request, process.stdin)
            process.stdin.flush()
        deadline = time.monotonic() + seconds
        while True:
            with suppress(queue.Empty):
                answer = self._answers.get(timeout=0.1)
                break
            if time.monotonic() > deadline:
                self._end()
                raise WorkerLostError("overran", f"still running after {seconds:g} s")
        if answer is None:
            with suppress(subprocess.TimeoutExpired):
                process.wait(5)
            self._end()
            raise WorkerLostError("crashed", f"the process ended with code {process.returncode}")
        error, value = pickle.loads(answer)
        if error:
            raise error
        result: T = value
        return result

    def close(self) -> None:
        self._closed = True
        self._end()

    def _running(self) -> "subprocess.Popen[bytes]":
        with self._lock:
            if self._closed:
                raise WorkerLostError("crashed", "the workers were shut down")
            if self._process is None:
                # In a group of its own, so that Ctrl-C reaches only the parent.
                self._process = subprocess.Popen(
                    [sys.executable, "-c", _BOOT, *map(str, sys.path)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    start_new_session=True,
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                )
                self._answers = _messages(self._process.stdout)
            return self._process

    def _end(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process:
            _kill_tree(process.pid)
            process.wait()
            assert process.stdin
            with suppress(OSError):
                process.stdin.close()


class Workers:
    """Up to `jobs` workers. Leaving the `with` block ends them at once, busy or not."""

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self._threads = ThreadPoolExecutor(jobs)
        self._all = [Worker() for _ in range(jobs)]
        self._idle = list(self._all)

    def submit(self, work: Callable[[], T], seconds: float = float("inf")) -> Future[T]:
        """Run `work()`, and end it if it takes more than `seconds`."""

        def call() -> T:
            worker = self._idle.pop()
            try:
                return worker.call(work, seconds)
            finally:
                self._idle.append(worker)

        return self._threads.submit(call)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._all:
            worker.close()
        self._threads.shutdown()


def open_workers(jobs: int | None, scheduler: str | None = None) -> Workers:
    """Workers on this machine, by default one for each core."""
    return Workers(cores() if jobs is None else whole_number("jobs", jobs, 1, MAX_JOBS))


def _kill_tree(pid: int) -> None:
    """End a process and any solver executable that it started."""
    import psutil

    with suppress(psutil.Error):
        process = psutil.Process(pid)
        for member in [*process.children(recursive=True), process]:
            with suppress(psutil.Error):
                member.kill()


def _messages(
    pipe: IO[bytes] | None, on_close: Callable[[], None] = lambda: None
) -> "queue.SimpleQueue[bytes | None]":
    """A queue that a thread fills from a pipe, ending with None."""
    messages: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()

    def read() -> None:
        assert pipe
        with pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                messages.put(pickle.load(pipe))
        on_close()
        messages.put(None)

    threading.Thread(target=read, daemon=True).start()
    return messages


def serve() -> None:
    """The worker's side: answer calls until the parent's pipe closes."""
    import cloudpickle

    # The pipes move aside, so that nothing that the work prints or reads can touch them.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    inbox = _messages(requests, on_close=lambda: _kill_tree(os.getpid()))
    while request := inbox.get():
        answer: tuple[BaseException | None, Any]
        try:
            answer = None, pickle.loads(request)()
        except Exception as error:
            answer = error, None
        try:
            data = cloudpickle.dumps(answer)
            pickle.loads(data)
        except Exception as error:
            data = pickle.dumps((RuntimeError(repr(answer[0] or error)), None))
        pickle.dump(data, answers)
        answers.flush()
