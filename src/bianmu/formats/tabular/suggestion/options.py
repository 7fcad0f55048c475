"""A suggestion as a form: what each column can be set to, and the suggestion as its user has set it."""

from collections.abc import Sequence
from typing import NamedTuple

from bianmu.formats.assembly.controls import Control
from bianmu.formats.assembly.labels import qualified, resolve
from bianmu.formats.tabular.mapping import Target, role_beside
from bianmu.formats.tabular.suggestion.choice import Suggested, Suggestion, Why, target_for
from bianmu.formats.tabular.suggestion.survey import Seen, Survey
from bianmu.model.media_notes import Note
from bianmu.model.profile import Profile
from bianmu.model.text import Text

_BEFORE_ROLE = "|"


class Option(NamedTuple):
    value: str  # a label, perhaps with a role. Empty to leave the column out
    name: Text


def value_of(target: Target) -> str:
    return target.element + _BEFORE_ROLE + target.role if target.role else target.element


def element_options(profile: Profile) -> list[Option]:
    level = profile.default_level.id
    options = []
    for element in profile.at(level):
        if element.holds_values:
            label = qualified(profile, level, element)
            options.append(Option(label, Text(f"{label} {element.english}", label)))
    controls = (Control.ID, Control.LEVEL, Control.PARENT)
    options.append(Option(Note.FILE.label, Text(f"{Note.FILE.label} media file", Note.FILE.label)))
    return options + [
        Option(control.label, Text(f"{control.label} {control.value}", control.label)) for control in controls
    ]


def role_options(profile: Profile) -> list[Option]:
    """Names under each role of the profile's list."""
    level = profile.default_level.id
    for element in profile.at(level):
        role = role_beside(element)
        if role is None:
            continue
        label = qualified(profile, level, element)
        names = filter(None, map(profile.ontology.label, profile.vocabulary(role.vocabulary, role.term_list).listed))
        return [Option(value_of(Target(label, name.zh)), Text(f"{name.zh} {name.en}", name.zh)) for name in names]
    return []


def _as_set(profile: Profile, seen: Seen, column: Suggested, value: str) -> Suggested:
    if value == value_of(column.target):
        return column
    label, _, role = value.partition(_BEFORE_ROLE)
    elements = resolve(profile, profile.default_level.id, label).elements if label else ()
    target = target_for(seen, label, elements[0], role) if elements else Target(label)
    return column._replace(target=target, why=Why.BY_HEADER if label else Why.CHOSEN_OUT, is_id=False)


def as_set(suggestion: Suggestion, found: Survey, values: Sequence[str]) -> Suggestion:
    """There is a value for each column."""
    columns = zip(found.columns, suggestion.columns, values, strict=True)
    return suggestion._replace(columns=[_as_set(suggestion.profile, *column) for column in columns])
