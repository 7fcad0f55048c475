"""The processes that open media files. A decoder can crash or spin on a damaged one, which must cost only that file."""

import signal
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from bianmu.model import limits
from bianmu.model.errors import InputError, missing_extra
from bianmu.model.text import excerpt

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

Tag = TypeVar("Tag")
_MOST_PROCESSES = 61  # what Windows can wait for


class Task(NamedTuple, Generic[Tag]):
    tag: Tag  # stays here, and comes back beside the result
    function: Callable[..., Any]
    arguments: tuple[Any, ...]


class _Pulse:
    """In a worker: tells the parent, once a second at most, that the job is getting on."""

    def __init__(self) -> None:
        self.parent: Connection | None = None
        self._last = 0.0

    def __call__(self) -> None:
        if self.parent and time.monotonic() > self._last + 1:
            self._last = time.monotonic()
            self.parent.send(())


alive = _Pulse()


def has_extra() -> bool:
    return all(find_spec(module) for module in ("av", "pymediainfo"))


def _outcome(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    try:
        return function(*arguments)
    except InputError as error:
        return error
    except Exception as error:
        cause = excerpt(getattr(error, "strerror", None) or f"{type(error).__name__}: {error}", 100)
        return InputError(f"the work on it failed ({cause})", f"处理失败（{cause}）")


def _serve(parent: "Connection") -> None:
    """Until the parent goes, which a job notices at its next pulse."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    alive.parent = parent
    try:
        while True:
            parent.send((_outcome(*parent.recv()),))
    except (EOFError, OSError):
        return


class _Worker:
    def __init__(self) -> None:
        from multiprocessing import get_context

        context = get_context("spawn")
        self.connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()
        self.tag: Any = None
        self.heard = 0.0

    def give(self, task: Task[Any]) -> None:
        self.tag, self.heard = task.tag, time.monotonic()
        self.connection.send((task.function, task.arguments))

    def end(self) -> None:
        self._process.kill()
        self._process.join(5)  # one that is stuck in a dead network share can't even be killed
        self.connection.close()


class Workers:
    def __init__(self, width: int) -> None:
        self._width = min(width, _MOST_PROCESSES)
        self._idle: list[_Worker] = []
        self._busy: dict[Any, _Worker] = {}  # by connection

    def _lose(self, worker: _Worker, en: str, zh: str) -> tuple[Any, InputError]:
        del self._busy[worker.connection]
        worker.end()
        return worker.tag, InputError(en, zh)

    def _hear(self, worker: _Worker) -> Iterator[tuple[Any, Any]]:
        try:
            message = worker.connection.recv()
        except (EOFError, OSError):
            yield self._lose(worker, "it crashed the decoder, and may be damaged", "解码程序崩溃，文件可能已损坏")
            return
        worker.heard = time.monotonic()
        if message:
            self._idle.append(self._busy.pop(worker.connection))
            yield worker.tag, message[0]

    def _finished(self) -> Iterator[tuple[Any, Any]]:
        """Those that end within a second."""
        from multiprocessing.connection import wait

        for connection in wait(list(self._busy), timeout=1):
            yield from self._hear(self._busy[connection])
        for worker in list(self._busy.values()):
            if time.monotonic() - worker.heard > limits.STALLED_SECONDS and not worker.connection.poll():
                en = f"reading it made no progress for {limits.STALLED_SECONDS} s, so it may be damaged"
                yield self._lose(worker, en, f"读取 {limits.STALLED_SECONDS} 秒仍无进展，文件可能已损坏")

    def run(self, tasks: Iterable[Task[Tag]]) -> Iterator[tuple[Tag, Any]]:
        """Each task's result, or its `InputError`, beside its tag and as it comes."""
        for task in tasks:
            while len(self._busy) >= self._width:
                yield from self._finished()
            worker = self._idle.pop() if self._idle else _Worker()
            self._busy[worker.connection] = worker
            worker.give(task)
        while self._busy:
            yield from self._finished()

    def close(self) -> None:
        for worker in (*self._idle, *self._busy.values()):
            worker.end()


@contextmanager
def media_workers(width: int) -> Iterator[Workers]:
    if not has_extra():
        raise missing_extra("media")
    workers = Workers(width)
    try:
        yield workers
    finally:
        workers.close()
