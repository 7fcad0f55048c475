"""Refusing a query that would overflow Oxigraph's stack, which ends the process.

Deep brackets can do that, and so can a chain of thousands of UNIONs or `||`. How much is too much depends on the
machine, so a large query is first tried on an empty store, in a process of its own.
"""

import re
import subprocess
import sys
from functools import lru_cache

from bianmu.model.errors import UsageError
from bianmu.query.sorting import with_sort_keys
from bianmu.query.syntax import with_prefixes, without_service

_MOST_SIGNS_UNTRIED = 500  # brackets, operators and variables. On Linux it takes some 3,000 to overflow
_TRIAL_SECONDS = 5  # an overflow comes at once, so a query that takes longer has passed
_TRIAL = """
import contextlib, sys, pyoxigraph
with contextlib.suppress(Exception):
    pyoxigraph.Store().query(sys.stdin.buffer.read().decode(), base_iri="http://trial.invalid/")
"""


def _overflows(query: str) -> bool:
    try:
        text = with_sort_keys(with_prefixes(without_service(query))).encode(errors="replace")
    except RecursionError:
        return True
    try:
        trial = subprocess.run(
            [sys.executable, "-P", "-c", _TRIAL], input=text, capture_output=True, timeout=_TRIAL_SECONDS
        )
    except (subprocess.TimeoutExpired, OSError):
        return False
    if b"panicked" in trial.stderr and trial.returncode:
        raise UsageError("the embedded store aborts on this query", "内置存储在执行该查询时异常终止")
    return trial.returncode not in (0, 1)  # 1 is an error in Python, such as a failed import


@lru_cache(maxsize=4)
def check_nesting(query: str) -> None:
    """Raise `UsageError` if parsing or planning the query would end this process."""
    signs = re.findall(r"[^\w\s]", query)
    if len(signs) > _MOST_SIGNS_UNTRIED and _overflows(query):
        raise UsageError(
            "the query is nested too deeply, or chains too many parts. Put a long list in VALUES",
            "查询嵌套过深，或串联的部分过多。较长的列表请写在 VALUES 中",
        )
