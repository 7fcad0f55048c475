"""Thresholds for Python's cycle collector, which by default runs so often that it takes much of a bulk job's time."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

FEW_COLLECTIONS = (200_000, 50, 100)  # for batches that make many objects and few cycles
SOME_COLLECTIONS = (100_000, 3, 5)  # where whole families are let go, each of them a cycle


@contextmanager
def collecting(thresholds: tuple[int, int, int]) -> Iterator[None]:
    before = gc.get_threshold()
    gc.set_threshold(*thresholds)
    try:
        yield
    finally:
        gc.set_threshold(*before)
