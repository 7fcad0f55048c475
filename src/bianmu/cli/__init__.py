"""The command line: arguments in, rendering out."""

import io
import os
import sys

from bianmu.cli import session
from bianmu.model.errors import BianmuError, UsageError


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # What goes to a file or a pipe is UTF-8 whatever the locale, and a terminal never chokes on a character.
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")
    arguments = session.begin(sys.argv[1:])
    from bianmu.cli.app import app  # its help is in the language just chosen

    try:
        app(arguments, prog_name="bianmu")
    except BianmuError as error:
        session.tell(error.message(session.current.lang))
        sys.exit(2 if isinstance(error, UsageError) else 1)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        session.tell(str(error))
        sys.exit(1)
