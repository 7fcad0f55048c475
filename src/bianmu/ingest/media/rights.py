"""Which files are public in fact. One can't be given out without the withheld record that is in it."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from bianmu.ingest.changes import Changes
from bianmu.media.programme import Laid, Programme
from bianmu.model.phrases import Phrase
from bianmu.store import media
from bianmu.store.history import Action


class _Judged(NamedTuple):
    name: str
    withheld: str  # the slug of a withheld record in it, if there is one


def _is_public(changes: Changes, token: str, judged: _Judged) -> bool:
    """Only lifting the record lets the file out again. Removing the record doesn't take its pictures out."""
    stored = media.get(changes.db, token)
    was_asked = bool(stored and stored.public and not stored.withheld)
    was_kept_back = media.is_kept_back(changes.db, token)
    media.set_kept_back(changes.db, token, judged.withheld if was_asked else "")
    if not was_asked:
        return False
    if judged.withheld:
        if not was_kept_back:
            changes.tell(Phrase.MEDIA_KEPT_BACK.fill(file=judged.name, slug=judged.withheld))
        return False
    if was_kept_back and changes.action not in (Action.LIFT, Action.UNDO):
        media.make_internal(changes.journal, token)
        changes.tell(Phrase.MEDIA_NOT_RELEASED.fill(file=judged.name))
        return False
    return True


def _withheld_in(programme: Programme, laid: Laid, withheld_parts: Mapping[str, str]) -> str:
    member = programme.withheld_in(laid)
    return member.slug if member else withheld_parts.get(laid.owner.slug, "")


def settle_public(changes: Changes, programmes: Iterable[Programme], withheld_parts: Mapping[str, str]) -> set[str]:
    """Of programmes that share files with no others. Gives the public files' tokens.

    `withheld_parts` has, by a record's slug, that of a withheld programme which is part of it.
    """
    files: dict[str, _Judged] = {}
    for programme in programmes:
        for laid in programme.laid:
            token = laid.file.token
            if token not in files or not files[token].withheld:
                files[token] = _Judged(laid.file.name, _withheld_in(programme, laid, withheld_parts))
    return {token for token, judged in files.items() if _is_public(changes, token, judged)}
