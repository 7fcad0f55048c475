"""A catalogue's history, for its staff: all the writes, or those that touched one record."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from bianmu.model.phrases import Detail
from bianmu.store import history
from bianmu.store.history import Change, Write
from bianmu.store.rows import Db


class Chapter(NamedTuple):
    write: Write
    notices: Sequence[Detail] = ()  # only in the whole catalogue's history
    change: Change | None = None  # only in one record's

    def as_dict(self, lang: str) -> dict[str, Any]:
        write = self.write
        head = {"write": write.id, "time": write.time, "action": write.action, "target": write.target}
        if self.change:
            differences = [difference._asdict() for difference in self.change.differences]
            return head | {"undone": bool(write.undone), "event": self.change.event.value, "differences": differences}
        counts = {
            "added": write.added,
            "changed": write.changed,
            "removed": write.removed,
            "unchanged": write.unchanged,
        }
        return head | counts | {"undone": bool(write.undone), "notices": [one.say(lang) for one in self.notices]}


def of_catalogue(db: Db) -> list[Chapter]:
    return [Chapter(write, history.notices(db, write.id)) for write in history.writes(db)]


def of_resource(db: Db, resource: int) -> list[Chapter]:
    writes = {write.id: write for write in history.writes(db)}
    return [Chapter(writes[change.write], change=change) for change in history.changes_of_resource(db, resource)]
