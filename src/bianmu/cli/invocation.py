"""What every command is given: the language and the catalogue."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import typer

from bianmu.cli import streams
from bianmu.ingest.write.transaction import tidy
from bianmu.model.errors import BianmuError
from bianmu.model.text import Text

DEFAULT_FOLDER = Path("catalog")


@dataclass(frozen=True)
class Invocation:
    """One run of a command, with what the shared options chose."""

    lang: str
    folder: Path = DEFAULT_FOLDER

    @staticmethod
    def of(context: typer.Context) -> "Invocation":
        invocation: Invocation = context.obj
        return invocation

    def existing_catalog(self) -> Path:
        """The catalogue's folder, with whatever a killed command left in it cleared away."""
        tidy(self.folder)
        return self.folder

    def say(self, en: str, zh: str) -> str:
        return Text(en, zh).say(self.lang)

    def tell(self, en: str, zh: str) -> None:
        streams.tell(self.say(en, zh))

    def tell_failures(self, failures: Iterable[BianmuError]) -> None:
        for failure in failures:
            streams.tell(failure.message(self.lang))
