"""The command line: arguments in, rendering out."""

import os
import sys

from bianmu.cli import streams
from bianmu.cli.arguments import CommandLine
from bianmu.model.errors import BianmuError, UsageError


def main() -> None:
    # Every worker process imports this module, and none of them needs Typer or the commands.
    from bianmu.cli.app import build_app

    streams.use_utf8()
    line = CommandLine.read(sys.argv[1:])
    try:
        build_app(line.lang).main(line.arguments, prog_name="bianmu")
    except UsageError as error:
        streams.tell(error.message(line.lang))
        sys.exit(2)
    except BianmuError as error:
        streams.tell(error.message(line.lang))
        sys.exit(1)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        streams.tell(str(error))
        sys.exit(1)
