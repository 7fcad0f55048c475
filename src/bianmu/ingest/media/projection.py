"""Keeps what is shown of the media in step with the records, at the end of every write. It opens no media file.

A time line is worked out twice: for staff with all its files, and for the public with those that are public. The
internal graph gets what only staff have.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import PurePath

from bianmu.ingest.ledger import Ledger
from bianmu.ingest.media import triples
from bianmu.ingest.media.programmes import TimeLines
from bianmu.media import captions, checks
from bianmu.media.facts import Facts
from bianmu.media.programme import Attached, File, Member, Programme
from bianmu.media.screening import NOTHING, Screening, screenings
from bianmu.model.phrases import Phrase
from bianmu.query.search.moments import spoken_tokens
from bianmu.store import adoptions, fulltext, media, resources
from bianmu.store import screenings as stored
from bianmu.store.graph import GraphWriter
from bianmu.store.journal import Subject
from bianmu.store.media import StoredMedia
from bianmu.store.rows import Db
from bianmu.store.screenings import Screened, Use


def _file(db: Db, one: StoredMedia) -> File:
    if one.is_address:
        return File(one.token, one.location, None)
    labels = tuple(track.label for track in captions.decoded(media.captions(db, one.token)))
    return File(one.token, PurePath(one.location).name, Facts.decoded(one.facts), labels)


class Projection:
    def __init__(self, ledger: Ledger, graph: GraphWriter | None) -> None:
        self._db = ledger.db
        self._ledger = ledger
        self._graph = graph
        self._time_lines = TimeLines(self._db)
        self._owned, self._orphans = self._time_lines.ownership()
        self._roots_of: dict[str, list[str]] = defaultdict(list)  # by token, once for each of its records
        for root, owned in self._owned.items():
            for one in owned:
                self._roots_of[one.token].append(root)
        self._was_kept_back: set[str] = set()

    def _media(self, token: str) -> StoredMedia:
        found = media.get(self._db, token)
        assert found
        return found

    def _stirred(self, tokens: set[str]) -> set[str]:
        """The roots to work out again: those whose records or files have changed, and any that share their files."""
        before = stored.tokens_by_root(self._db)
        now = {(root, token) for token, roots in self._roots_of.items() for root in roots}
        roots = {root for root, _ in before ^ now} | {root for root, token in now if token in tokens}
        roots |= stored.roots_of(self._db, self._ledger.changed_resources())
        roots |= self._owned.keys() & set(map(self._time_lines.root_of, adoptions.touched_families(self._db)))
        while True:
            their_tokens = {token for root, token in before | now if root in roots}
            sharing = {root for root, token in before | now if token in their_tokens}
            if sharing <= roots:
                return roots
            roots |= sharing

    def _take_out(self, root: str) -> None:
        uses = stored.uses_in(self._db, root)
        self._was_kept_back.update(use.token for use in uses if not use.public)
        for resource, slug in stored.members(self._db, root):
            fulltext.set_captions(self._db, resource, "", "")
            if self._graph:
                self._graph.unsay(f"{self._graph.base}resource/{slug}", triples.PROPERTIES)
        for node in (node for use in uses for node in json.loads(use.nodes)):
            if self._graph:
                self._graph.unsay(node)
        stored.drop(self._db, root)

    def _groups(self, roots: Iterable[str]) -> Iterator[list[str]]:
        """Roots that share files come together, since what one of them withholds bears on the others."""
        left = set(roots)
        for first in sorted(left):
            group = [first] if first in left else []
            left.discard(first)
            for root in group:  # the list grows
                others = {other for one in self._owned[root] for other in self._roots_of[one.token]} & left
                left -= others
                group += sorted(others)
            if group:
                yield group

    def _programme(self, root: str) -> Programme:
        attached = []
        for owned in self._owned[root]:
            is_shared = len(self._roots_of[owned.token]) > 1
            attached.append(Attached(_file(self._db, self._media(owned.token)), owned.slug, owned.offset, is_shared))
        return Programme(self._time_lines.members(root), attached)

    def _public_tokens(self, programmes: Iterable[Programme], changed: set[str]) -> set[str]:
        """A file can't be given out without the withheld record that is in it."""
        asked, kept_back = set(), set()
        for programme in programmes:
            for laid in programme.laid:
                token = laid.file.token
                if token in kept_back or not self._media(token).public:
                    continue
                asked.add(token)
                if withheld := programme.withheld_in(laid):
                    kept_back.add(token)
                    if token in changed or token not in self._was_kept_back:
                        self._ledger.tell(Phrase.MEDIA_KEPT_BACK.fill(file=laid.file.name, slug=withheld.slug))
        return asked - kept_back

    def _only_made(self, programme: Programme, wanted: dict[Member, Screening]) -> dict[Member, Screening]:
        tokens = {laid.file.token for laid in programme.laid}
        made = {token: media.made_frames(self._db, self._media(token).version) for token in tokens}
        return {
            member: screening._replace(
                frames=[frame for frame in screening.frames if frame.number in made[frame.token]]
            )
            for member, screening in wanted.items()
        }

    def _publish(self, for_public: dict[Member, Screening], for_staff: dict[Member, Screening]) -> dict[str, set[str]]:
        """Gives the nodes that it has described, by token."""
        nodes: dict[str, set[str]] = defaultdict(set)
        if self._graph is None:
            return nodes
        said = set()
        for shown, is_hidden in ((for_public, False), (for_staff, True)):
            for member, screening in shown.items():
                for statement in triples.statements(self._graph.base, member.slug, screening):
                    if statement not in said:
                        said.add(statement)
                        nodes[statement.token].add(statement.node)
                        self._graph.add(statement.turtle, hidden=is_hidden)
        return nodes

    def _put_in(self, root: str, programme: Programme, public_tokens: set[str]) -> None:
        public_laid = [laid for laid in programme.laid if laid.file.token in public_tokens]
        public_members = [member for member in programme.members if not member.hidden]
        wanted_by_public = screenings(public_members, public_laid) if public_laid else {}
        wanted_by_staff = screenings(programme.members, programme.laid)
        for_public, for_staff = (
            self._only_made(programme, wanted_by_public),
            self._only_made(programme, wanted_by_staff),
        )
        rows = []
        for member in programme.members:
            resource = resources.id_of(self._db, member.slug)
            assert resource
            public, staff = for_public.get(member, NOTHING), for_staff[member]
            remarks = stored.encode_remarks(list(checks.remarks(member, programme.laid)))
            rows.append(Screened(resource, root, public.encoded(), staff.encoded(), remarks))
            if spoken := spoken_tokens(self._db, staff):
                fulltext.set_captions(self._db, resource, spoken_tokens(self._db, public), spoken)
        nodes = self._publish(for_public, for_staff)
        wanted = [*wanted_by_public.values(), *wanted_by_staff.values()]
        tokens = {laid.file.token for laid in programme.laid}
        stored.add(
            self._db, rows, [_use(token, root, token in public_tokens, wanted, nodes[token]) for token in tokens]
        )

    def _tell_orphans(self) -> None:
        changed = set(self._ledger.changed_resources())
        for orphan in self._orphans:
            if orphan.resource in changed:
                name = _file(self._db, self._media(orphan.token)).name
                self._ledger.tell(Phrase.MEDIA_ORPHANED.fill(file=name, slug=orphan.slug))

    def settle(self, with_new_frames: Iterable[str]) -> set[str]:
        """Gives the tokens of the files that it has looked at."""
        changed = set(self._ledger.journal.kept(Subject.MEDIA))
        roots = self._stirred(changed | set(with_new_frames))
        for root in sorted(roots):
            self._take_out(root)
        for group in self._groups(roots & self._owned.keys()):
            programmes = {root: self._programme(root) for root in group}
            public_tokens = self._public_tokens(programmes.values(), changed)
            for root, programme in programmes.items():
                self._put_in(root, programme, public_tokens)
        self._tell_orphans()
        return {one.token for root in roots for one in self._owned.get(root, ())}


def _use(token: str, root: str, is_public: bool, wanted: list[Screening], nodes: set[str]) -> Use:
    is_played = any(play.token == token for screening in wanted for play in screening.plays)
    numbers = {frame.number for screening in wanted for frame in screening.frames if frame.token == token}
    return Use(token, root, is_public, is_played, json.dumps(sorted(numbers)), json.dumps(sorted(nodes)))
