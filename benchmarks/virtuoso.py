"""A scratch Virtuoso on loopback, to put the same questions to."""

import shutil
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

OWNER = "dba"  # the user and the password that a new database starts with
_SETTINGS = """[Database]
DatabaseFile = v.db
TransactionFile = v.trx
ErrorLogFile = v.log
xa_persistent_file = v.pxa
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
DirsAllowed = {allowed}
NumberOfBuffers = 250000
MaxDirtyBuffers = 200000
MaxSortedTopRows = 10000000
[HTTPServer]
ServerPort = 127.0.0.1:{http_port}
ServerThreads = 5
[SPARQL]
ResultSetMaxRows = 10000000
"""


def is_installed() -> bool:
    return bool(shutil.which("virtuoso-t") and shutil.which("isql-vt"))


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def serving(triples: Path | None, folder: Path) -> Iterator[str]:
    """Gives the address of its SPARQL endpoint, once any N-Triples file is loaded."""
    folder.mkdir()
    sql_port, http_port = free_port(), free_port()
    settings = _SETTINGS.format(sql_port=sql_port, http_port=http_port, allowed=folder.parent)
    (folder / "virtuoso.ini").write_text(settings, "utf-8")
    log = folder / "out.log"
    command = ["virtuoso-t", "+foreground"]
    with log.open("wb") as out, subprocess.Popen(command, cwd=folder, stdout=out, stderr=out) as process:
        try:
            while "Server online" not in log.read_text("utf-8"):
                if process.poll() is not None:
                    raise SystemExit(log.read_text("utf-8"))
                time.sleep(0.2)
            if triples:
                load = f"ld_dir('{triples.parent}', '{triples.name}', 'urn:benchmark'); rdf_loader_run(); checkpoint;"
                isql = ["isql-vt", f"127.0.0.1:{sql_port}", OWNER, OWNER, f"exec={load}"]
                subprocess.run(isql, check=True, stdout=out)
            yield f"http://127.0.0.1:{http_port}/sparql"
        finally:
            process.terminate()
