"""Worker processes for what visitors ask. Oxigraph can't be interrupted, so a job past its limit loses its process."""

import importlib
import multiprocessing
import os
import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from multiprocessing.connection import Connection
from typing import Any, NamedTuple, TypeVar, TypeVarTuple

import psutil

from bianmu.ingest.derive.workers import follow_parent
from bianmu.model.errors import BianmuError
from bianmu.model.limits import MB
from bianmu.model.text import Text
from bianmu.store.settings import Settings
from bianmu.web.errors import HttpError, past_limit
from bianmu.web.temporary import keep_folder_usable

Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")
Step = Callable[[], object]  # fills a worker's caches, so that no job has to

_JOB_MODULES = [f"bianmu.web.jobs.{name}" for name in ("queries", "found", "uploads", "matching")]
_POLL_SECONDS = 0.02
_MOST_IDLE_MB = 500  # what a job took is seldom given back, so a worker that has grown is not kept


class _Job(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[Any, ...]


class _Outcome(NamedTuple):
    result: Any = None
    error: BianmuError | None = None


def _too_deep() -> HttpError:
    return HttpError(400, "It could not be processed; it may be nested too deeply.", "无法处理该请求，可能嵌套过深。")


def _failed() -> HttpError:
    return HttpError(500, "bianmu failed on it; the server's log says why.", "bianmu 处理时出错，原因见服务器日志。")


def _ended() -> HttpError:
    return HttpError(
        500,
        "The process that worked on it ended, for a reason that is not known. The server's log may say more.",
        "处理该请求的进程意外结束，原因不明。详情请查看服务器日志。",
    )


def _outcome_of(job: _Job) -> _Outcome:
    keep_folder_usable()
    try:
        return _Outcome(job.function(*job.arguments))
    except BianmuError as error:
        return _Outcome(error=error)
    except RecursionError:
        return _Outcome(error=_too_deep())
    except Exception:
        traceback.print_exc()  # for whoever runs the server
        return _Outcome(error=_failed())


def _memory_mb(process: psutil.Process) -> float:
    return process.memory_info().rss / MB


def _take_step(step: Step) -> None:
    with suppress(Exception):  # a job that needs the same will meet the error, and report it
        step()


def _work(pipe: Connection, preparation: Sequence[Step]) -> None:
    """A worker's life: do jobs until the pipe closes, and prepare for them while none is waiting.

    `None` in place of a job asks it to finish preparing, and to say when it has.
    """
    follow_parent()
    for module in _JOB_MODULES:  # now, so that importing doesn't count against the first job's limits
        importlib.import_module(module)
    steps = deque(preparation)
    own_process = psutil.Process()
    with suppress(EOFError, OSError):
        while True:
            while steps and not pipe.poll():
                _take_step(steps.popleft())
            if job := pipe.recv():
                pipe.send(_memory_mb(own_process))  # the job's limits count from here
                pipe.send(_outcome_of(job))
            else:
                while steps:
                    _take_step(steps.popleft())
                pipe.send(None)


class _Worker:
    """The server's end of one worker process."""

    def __init__(self, preparation: Sequence[Step]) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, their_end = context.Pipe()
        self._process = context.Process(target=_work, args=(their_end, preparation), daemon=True)
        self._process.start()
        their_end.close()

    def is_alive(self) -> bool:
        return self._process.is_alive()

    def exit_code(self) -> int | None:
        """Return how the process ended. A negative number is the signal that ended it."""
        self._process.join(1)
        return self._process.exitcode

    @cached_property
    def _watched(self) -> psutil.Process:
        return psutil.Process(self._process.pid)

    def memory_mb(self) -> float:
        return _memory_mb(self._watched)

    def finish_preparing(self) -> None:
        self._pipe.send(None)
        self._pipe.recv()

    def run(self, job: _Job, settings: Settings) -> _Outcome:
        self._pipe.send(job)
        memory_before = self._pipe.recv()
        deadline = time.monotonic() + settings.query_seconds
        while not self._pipe.poll(_POLL_SECONDS):
            if time.monotonic() > deadline:
                problem = Text("It took too long, and was stopped", "运行超时，已中止")
                raise past_limit(503, problem, "query_seconds", settings.query_seconds)
            if self.memory_mb() - memory_before > settings.query_memory_mb:
                problem = Text("It took too much memory, and was stopped", "占用内存过多，已中止")
                raise past_limit(503, problem, "query_memory_mb", settings.query_memory_mb)
        outcome: _Outcome = self._pipe.recv()
        return outcome

    def end(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()


class Pool:
    """Runs up to `workers` jobs at once, and lets `queue` more wait."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._places = threading.BoundedSemaphore(settings.workers + settings.queue)
        self._turns = threading.BoundedSemaphore(settings.workers)
        self._idle: list[_Worker] = []
        self._idle_lock = threading.Lock()
        self._preparation: Sequence[Step] = ()

    def start(self, preparation: Sequence[Step]) -> None:
        """Start as many workers as can run at once, and at least one with its spare. Later ones take the steps too."""
        self._preparation = preparation
        count = max(2, min(self._settings.workers, os.cpu_count() or 1))
        with self._idle_lock:
            while len(self._idle) < count:
                self._idle.append(_Worker(preparation))

    def finish_preparing(self) -> None:
        """Wait until the idle workers have taken every step."""
        with self._idle_lock:
            preparing = self._idle
            self._idle = []
        for worker in preparing:
            try:
                worker.finish_preparing()
            except (EOFError, OSError):  # it died, and the same step might kill every other
                self._preparation = ()
                worker.end()
            else:
                with self._idle_lock:
                    self._idle.append(worker)

    def run(self, function: Callable[[*Arguments], Result], *arguments: *Arguments) -> Result:
        """Call a function of `jobs` in a worker, and give its result or raise its error."""
        with self._turn():
            outcome = self._run_in_worker(_Job(function, arguments))
        if outcome.error:
            raise outcome.error
        result: Result = outcome.result
        return result

    def close(self) -> None:
        with self._idle_lock:
            while self._idle:
                self._idle.pop().end()

    @contextmanager
    def _turn(self) -> Iterator[None]:
        """Take a place in the queue, and wait there until a job may start."""
        if not self._places.acquire(blocking=False):
            raise self._busy()
        try:
            if not self._turns.acquire(timeout=2 * self._settings.query_seconds + 10):
                raise self._busy()
            try:
                yield
            finally:
                self._turns.release()
        finally:
            self._places.release()

    def _busy(self) -> HttpError:
        problem = Text("Too many are waiting; try again soon", "排队的请求过多，请稍后再试")
        return past_limit(503, problem, "queue", self._settings.queue)

    def _take_worker(self) -> _Worker:
        """An idle worker, with another started behind it so that the next visitor doesn't wait for one."""
        with self._idle_lock:
            self._idle = [worker for worker in self._idle if worker.is_alive()]
            worker = self._idle.pop() if self._idle else _Worker(self._preparation)
            if not self._idle:
                self._idle.append(_Worker(self._preparation))
            return worker

    def _run_in_worker(self, job: _Job) -> _Outcome:
        worker = self._take_worker()
        reusable = False
        try:
            outcome = worker.run(job, self._settings)
            reusable = worker.memory_mb() < _MOST_IDLE_MB
            return outcome
        except (EOFError, OSError, psutil.Error):
            print(f"A worker ended with code {worker.exit_code()} in {job.function.__name__}.", file=sys.stderr)
            raise _ended() from None
        finally:
            if reusable:
                with self._idle_lock:
                    self._idle.append(worker)
            else:
                worker.end()
