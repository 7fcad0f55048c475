"""Keeps what is shown of the media in step with the records, at the end of every write. It opens no media file.

A time line is worked out twice: for staff with all its files, and for the public with those that are public. The
internal graph gets what only staff have.
"""

import json
from collections import defaultdict
from collections.abc import Iterator
from pathlib import PurePath
from typing import NamedTuple

from bianmu.ingest.changes import Changes
from bianmu.ingest.media import rights, triples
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
from bianmu.store.screenings import Screened, Use


class _Audiences(NamedTuple):
    public: dict[Member, Screening]
    staff: dict[Member, Screening]


class Projection:
    def __init__(self, changes: Changes, graph: GraphWriter | None) -> None:
        self._db = changes.db
        self._changes = changes
        self._graph = graph
        self._time_lines = TimeLines(self._db)
        self._owned, self._orphans = self._time_lines.ownership()
        self._withheld_parts = adoptions.withheld_parts(self._db)
        self._roots_of: dict[str, list[str]] = defaultdict(list)  # by token, once for each of its records
        for root, owned in self._owned.items():
            for one in owned:
                self._roots_of[one.token].append(root)

    def _media(self, token: str) -> StoredMedia:
        found = media.get(self._db, token)
        assert found
        return found

    def _file(self, token: str) -> File:
        one = self._media(token)
        if one.is_address:
            return File(token, one.location, None)
        labels = tuple(track.label for track in captions.decoded(media.captions(self._db, token)))
        return File(token, PurePath(one.location).name, Facts.decoded(one.facts), labels)

    def _changed_roots(self, tokens: set[str]) -> set[str]:
        """Those whose records have changed, and those of files that have changed, or have come or gone anywhere."""
        before = stored.tokens_by_root(self._db)
        now = {(root, token) for token, roots in self._roots_of.items() for root in roots}
        changed_tokens = tokens | media.kept_back_by_changed(self._db) | {token for _, token in before ^ now}
        with_changed_files = {root for root, token in before | now if token in changed_tokens}
        with_changed_records = stored.roots_of(self._db, list(self._changes.before))
        wholes = {part.whole for part in self._withheld_parts if part.is_touched}
        with_new_records = set(map(self._time_lines.root_of, adoptions.touched_families(self._db) | wholes))
        return with_changed_files | with_changed_records | (with_new_records & self._owned.keys())

    def _sharing_files_with(self, first: str) -> list[str]:
        """What one root withholds bears on all that share a file with it, so they are worked out together."""
        group, seen = [first], {first}
        for root in group:  # the list grows
            others = {other for one in self._owned.get(root, ()) for other in self._roots_of[one.token]} - seen
            seen |= others
            group += sorted(others)
        return group

    def _groups(self, roots: set[str]) -> Iterator[list[str]]:
        done: set[str] = set()
        for root in sorted(roots):
            if root not in done:
                group = self._sharing_files_with(root)
                done.update(group)
                yield group

    def _take_out(self, root: str) -> None:
        members = stored.members(self._db, root)
        for resource, _ in members:
            fulltext.set_captions(self._db, resource, "", "")
        if self._graph:
            for _, slug in members:
                self._graph.unsay(f"{self._graph.base}resource/{slug}", triples.PROPERTIES)
            for use in stored.uses_in(self._db, root):
                for node in json.loads(use.nodes):
                    self._graph.unsay(node)
        stored.drop(self._db, root)

    def _programme(self, root: str) -> Programme:
        attached = []
        for owned in self._owned[root]:
            is_shared = len(self._roots_of[owned.token]) > 1
            attached.append(Attached(self._file(owned.token), owned.slug, owned.offset, is_shared))
        return Programme(self._time_lines.members(root), attached)

    def _only_made(self, programme: Programme, wanted: _Audiences) -> _Audiences:
        tokens = {laid.file.token for laid in programme.laid}
        made = {token: media.made_frames(self._db, self._media(token).version) for token in tokens}

        def shown(screening: Screening) -> Screening:
            return screening._replace(frames=[one for one in screening.frames if one.number in made[one.token]])

        return _Audiences(*({member: shown(its) for member, its in audience.items()} for audience in wanted))

    def _publish(self, shown: _Audiences) -> dict[str, set[str]]:
        """Gives the nodes that it has described, by token."""
        nodes: dict[str, set[str]] = defaultdict(set)
        if self._graph is None:
            return nodes
        said = set()
        for audience in shown:
            for member, screening in audience.items():
                for statement in triples.statements(self._graph.base, member.slug, screening):
                    if statement not in said:
                        said.add(statement)
                        nodes[statement.token].add(statement.node)
                        self._graph.add(statement.turtle, hidden=audience is shown.staff)
        return nodes

    def _store_member(self, root: str, member: Member, programme: Programme, shown: _Audiences) -> None:
        resource = resources.id_of(self._db, member.slug)
        assert resource
        public, staff = shown.public.get(member, NOTHING), shown.staff[member]
        remarks = stored.encode_remarks(list(checks.remarks(member, programme.files)))
        stored.add(self._db, Screened(resource, root, public.encoded(), staff.encoded(), remarks))
        if spoken := spoken_tokens(self._db, staff):
            fulltext.set_captions(self._db, resource, spoken_tokens(self._db, public), spoken)

    def _store_uses(self, root: str, wanted: _Audiences, public_tokens: set[str], nodes: dict[str, set[str]]) -> None:
        played: set[str] = set()
        frames = defaultdict(set)
        for screening in (*wanted.public.values(), *wanted.staff.values()):
            played.update(play.token for play in screening.plays)
            for frame in screening.frames:
                frames[frame.token].add(frame.number)
        for token in {one.token for one in self._owned[root]}:
            numbers, described = json.dumps(sorted(frames[token])), json.dumps(sorted(nodes[token]))
            stored.add_use(self._db, Use(token, root, token in public_tokens, token in played, numbers, described))

    def _put_in(self, root: str, programme: Programme, public_tokens: set[str]) -> None:
        public_members = [member for member in programme.members if not member.hidden]
        wanted = _Audiences(
            public=screenings(public_members, programme.only(public_tokens)),
            staff=screenings(programme.members, programme.files),
        )
        shown = self._only_made(programme, wanted)
        for member in programme.members:
            self._store_member(root, member, programme, shown)
        self._store_uses(root, wanted, public_tokens, self._publish(shown))

    def _tell_orphans(self) -> None:
        changed = set(self._changes.before)
        for orphan in self._orphans:
            if orphan.resource in changed:
                self._changes.tell(Phrase.MEDIA_ORPHANED.fill(file=self._file(orphan.token).name, slug=orphan.slug))

    def settle(self, stirred: set[str]) -> set[str]:
        """`stirred` has tokens to look at besides those in the journal. Gives those of all that it has looked at."""
        changed = self._changed_roots(stirred | set(self._changes.journal.kept(Subject.MEDIA)))
        groups = list(self._groups(changed))
        roots = [root for group in groups for root in group]
        for root in roots:
            self._take_out(root)
        withheld_parts = {part.whole: part.slug for part in self._withheld_parts}
        for group in groups:
            programmes = {root: self._programme(root) for root in group if root in self._owned}
            public_tokens = rights.settle_public(self._changes, programmes.values(), withheld_parts)
            for root, programme in programmes.items():
                self._put_in(root, programme, public_tokens)
        self._tell_orphans()
        return {one.token for root in roots for one in self._owned.get(root, ())}
