"""`withhold`: make records or media files internal, or public again."""

from collections.abc import Sequence
from pathlib import Path

from bianmu.ingest import targets
from bianmu.ingest.changes import Changes
from bianmu.ingest.privacy import restrictions
from bianmu.ingest.summary import Summary
from bianmu.ingest.targets import Target, named
from bianmu.ingest.write.transaction import changing
from bianmu.model.phrases import Phrase
from bianmu.store import media
from bianmu.store.history import Action
from bianmu.store.rows import Db
from bianmu.store.sources import Scope


def _withhold_media(changes: Changes, written: Sequence[str], *, lift: bool) -> list[str]:
    """Withhold or lift the media that some arguments name, and return the arguments that may name records too."""
    db = changes.db
    attached = {argument: targets.media_named(db, argument) for argument in written}
    tokens = {file.token for files in attached.values() for file in files if file.withheld or not lift}
    for token in sorted(tokens):
        media.set_withheld(changes.journal, token, not lift)
    if tokens:
        changes.tell((Phrase.MEDIA_LIFTED if lift else Phrase.MEDIA_NOW_WITHHELD).fill(count=len(tokens)))
    rest = []
    for argument in written:
        if not attached[argument] or Path(argument).is_dir() or targets.has_sources(db, argument):
            rest.append(argument)
    return rest


def _target(db: Db, argument: str, *, lift: bool) -> Target:
    if not lift:
        return targets.find_target(db, argument, any_folder=True)
    has_media = bool(targets.media_named(db, argument))
    return targets.held_back_by(db, argument) or targets.find_target(db, argument, any_folder=has_media)


def withhold(folder: Path, written: Sequence[str], *, lift: bool = False, jobs: int = 1) -> Summary:
    written = targets.expanded(written)
    with changing(folder, Action.LIFT if lift else Action.WITHHOLD, named(written), jobs) as write:
        write.begin()
        written = _withhold_media(write.changes, written, lift=lift)
        found = {argument: _target(write.db, argument, lift=lift) for argument in written}
        for target in found.values():
            if lift:
                restrictions.lift(write.changes, target)
            else:
                restrictions.withhold(write.changes, target)
        write.finish()
        if lift:
            for argument, target in found.items():
                restrictions.check_lifted(write.db, argument, target)
        summary = write.summary(Scope.EVERY)
        write.commit()
        return summary
