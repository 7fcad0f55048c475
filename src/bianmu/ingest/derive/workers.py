"""Where derivation runs: in this process, in a pool of them, or on a Dask cluster. All take the same calls."""

import atexit
import gc
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any, Generic, NamedTuple, TypeVar

from bianmu.model.errors import CatalogError, UsageError, missing_extra
from bianmu.model.garbage import FEW_COLLECTIONS

T = TypeVar("T")
_MOST_PROCESSES = 61  # what Windows allows


class Call(NamedTuple, Generic[T]):
    tag: T  # stays here, and comes back beside the result
    function: Callable[..., Any]
    arguments: tuple[Any, ...]


class _Running(NamedTuple, Generic[T]):
    tag: T
    future: Any


@dataclass(frozen=True)
class Workers:
    submit: Callable[..., Any]
    width: int = 1
    remote: bool = False  # they can't open this machine's files
    lost: tuple[type[BaseException], ...] = (BrokenExecutor,)
    dismiss: Callable[[], None] = lambda: None  # ends our own processes, to have their memory back

    def map(self, calls: Iterable[Call[T]]) -> Iterator[tuple[T, Any]]:
        """Each call's result beside its tag, in order, with only a few under way at once."""
        running: deque[_Running[T]] = deque()
        most_running = 2 * self.width - 1
        try:
            for call in calls:
                running.append(_Running(call.tag, self.submit(call.function, *call.arguments)))
                if len(running) >= most_running:
                    oldest = running.popleft()
                    yield oldest.tag, oldest.future.result()
            for rest in running:
                yield rest.tag, rest.future.result()
        except self.lost as error:
            raise CatalogError(
                f"a worker was lost ({type(error).__name__}), so nothing was changed. Try again, or with fewer --jobs",
                f"工作进程中断（{type(error).__name__}），目录未作任何更改。请重试，或减小 --jobs",
            ) from None


def _at_once(function: Callable[..., T], *arguments: Any) -> Future[T]:
    future: Future[T] = Future()
    future.set_result(function(*arguments))
    return future


INLINE = Workers(_at_once)


def follow_parent() -> None:
    """In a child process: leave Ctrl-C to the parent, and end when it does, however it ends."""
    from multiprocessing import parent_process

    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _start() -> None:
    follow_parent()
    gc.set_threshold(*FEW_COLLECTIONS)
    atexit.register(os._exit, 0)  # it has nothing to save, and freeing its objects one by one takes seconds


@contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
        from distributed.client import FutureCancelledError
    except ImportError:
        raise missing_extra("cluster") from None
    try:
        client = Client(address, timeout=15, set_as_default=False)  # type: ignore[no-untyped-call]
        client.wait_for_workers(1, timeout=60)
    except (OSError, ValueError) as error:
        raise CatalogError(
            f"no Dask workers at {address}: {error}", f"无法连接 {address} 的 Dask 工作进程：{error}"
        ) from None
    with client:

        def submit(function: Callable[..., Any], *arguments: Any) -> Any:
            # Wrapped, so that Dask doesn't search thousands of records for futures.
            return client.submit(_Task(function, arguments), pure=False, retries=2)

        threads = sum(client.nthreads().values())  # type: ignore[no-untyped-call]
        yield Workers(submit, width=max(2, threads), remote=True, lost=(KilledWorker, FutureCancelledError))


@dataclass(frozen=True)
class _Task:
    function: Callable[..., Any]
    arguments: tuple[Any, ...]

    def __call__(self) -> Any:
        return self.function(*self.arguments)


@contextmanager
def _processes(jobs: int) -> Iterator[Workers]:
    """Even an unused pool takes a twentieth of a small check's time, so it is made for the first call."""
    with ExitStack() as closing:

        @cache
        def pool() -> Executor:
            from concurrent.futures import ProcessPoolExecutor
            from multiprocessing import get_context

            made = ProcessPoolExecutor(min(jobs, _MOST_PROCESSES), get_context("spawn"), _start)
            closing.callback(made.shutdown, cancel_futures=True)
            return made

        def dismiss() -> None:
            closing.close()
            pool.cache_clear()

        yield Workers(lambda *call: pool().submit(*call), jobs + 1, dismiss=dismiss)


@contextmanager
def workers(jobs: int, scheduler: str | None = None) -> Iterator[Workers]:
    if jobs < 1:
        raise UsageError("jobs must be at least 1", "jobs 至少为 1")
    if scheduler:
        with _cluster(scheduler) as cluster:
            yield cluster
    elif jobs == 1:
        yield INLINE
    else:
        with _processes(jobs) as pool:
            yield pool
