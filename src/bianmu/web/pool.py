"""Worker processes for what visitors ask. Oxigraph can't be interrupted, so a job past its limit loses its process."""

import multiprocessing
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import psutil

from bianmu.ingest.workers import follow_parent
from bianmu.model.errors import BianmuError
from bianmu.model.limits import MB
from bianmu.store.settings import Settings
from bianmu.web.errors import Refusal, past_limit

T = TypeVar("T")


def _work(pipe: Any) -> None:
    follow_parent()
    import bianmu.web.jobs.queries
    import bianmu.web.jobs.uploads  # noqa: F401  (before the clock starts)

    with suppress(EOFError, OSError):
        pipe.send(None)
        while True:
            function, arguments = pipe.recv()
            try:
                pipe.send((function(*arguments), None))
            except BianmuError as error:
                pipe.send((None, error))


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_work, args=(theirs,), daemon=True)
        self.process.start()
        theirs.close()
        self._ready = False

    def memory_mb(self) -> float:
        return psutil.Process(self.process.pid).memory_info().rss / MB

    def run(
        self, settings: Settings, function: Callable[..., Any], arguments: tuple[Any, ...]
    ) -> tuple[Any, BianmuError | None]:
        if not self._ready:
            self.pipe.recv()
            self._ready = True
        deadline, before = time.monotonic() + settings.query_seconds, self.memory_mb()
        self.pipe.send((function, arguments))
        while not self.pipe.poll(0.02):
            if time.monotonic() > deadline:
                raise past_limit(
                    503,
                    "query_seconds",
                    settings.query_seconds,
                    "It took too long, and was stopped",
                    "运行超时，已中止",
                )
            if self.memory_mb() - before > settings.query_memory_mb:
                raise past_limit(
                    503,
                    "query_memory_mb",
                    settings.query_memory_mb,
                    "It took too much memory, and was stopped",
                    "占用内存过多，已中止",
                )
        outcome: tuple[Any, BianmuError | None] = self.pipe.recv()
        return outcome

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


class Pool:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._places = threading.BoundedSemaphore(settings.workers + settings.queue)
        self._turns = threading.BoundedSemaphore(settings.workers)
        self._idle: list[_Worker] = []
        self._lock = threading.Lock()

    def _take(self) -> _Worker:
        """An idle worker, with another started behind it so that the next visitor doesn't wait for one."""
        with self._lock:
            self._idle = [worker for worker in self._idle if worker.process.is_alive()]
            worker = self._idle.pop() if self._idle else _Worker()
            self._idle = self._idle or [_Worker()]
            return worker

    def _busy(self) -> Refusal:
        return past_limit(
            503, "queue", self._settings.queue, "Too many are waiting; try again soon", "排队的请求过多，请稍后再试"
        )

    def _run(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[Any, BianmuError | None]:
        worker, reusable = self._take(), False
        try:
            outcome = worker.run(self._settings, function, arguments)
            reusable = worker.memory_mb() < 500  # what a job took is seldom given back
            return outcome
        except (EOFError, OSError, psutil.Error):
            raise Refusal(
                400, "It could not be processed; it may be nested too deeply.", "无法处理该请求，可能嵌套过深。"
            ) from None
        finally:
            if reusable:
                with self._lock:
                    self._idle.append(worker)
            else:
                worker.end()

    def run(self, function: Callable[..., T], *arguments: Any) -> T:
        if not self._places.acquire(blocking=False):
            raise self._busy()
        try:
            if not self._turns.acquire(timeout=2 * self._settings.query_seconds + 10):
                raise self._busy()
            try:
                result, error = self._run(function, arguments)
            finally:
                self._turns.release()
        finally:
            self._places.release()
        if error:
            raise error
        return result  # type: ignore[no-any-return]

    def close(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().end()
