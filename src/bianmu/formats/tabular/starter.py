"""A mapping to start from, offered to a user whose headers are not recognised."""

import json
from collections.abc import Sequence

from bianmu.formats.assembly.labels import likeliest, resolve
from bianmu.formats.tabular.mapping import role_beside
from bianmu.model.finding import column_letters
from bianmu.model.namespaces import VOCAB
from bianmu.model.profile import Profile


def starter(profile: Profile, first_row: Sequence[str]) -> str:
    """TOML with the likeliest element for each header, or with each column's letters if the row seems to be data."""
    cells = {number: cell for number, cell in enumerate(first_row[:200], 1) if cell}
    lines = [f'profile = "{profile.id}"']
    if any(cell[0].isdigit() or len(cell) > 40 for cell in cells.values()):
        lines += ["header = false", "", "[columns]"]
        for number, cell in cells.items():
            lines.append(f'{column_letters(number)} = ""  # {_quoted(cell[:30])}')
    else:
        lines += ["", "[columns]"]
        for header in dict.fromkeys(cells.values()):  # TOML allows a key only once
            lines.append(f"{_quoted(header)} = {_guess(profile, header)}")
    return "\n".join(lines)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _guess(profile: Profile, header: str) -> str:
    """A header's target, as a TOML value."""
    if credit := _as_credit(profile, header):
        return credit
    known = resolve(profile, profile.default_level.id, header).elements
    element = known[0] if known else likeliest(profile, header)
    return f'"{element.label}"' if element else '""'


def _as_credit(profile: Profile, header: str) -> str:
    """A header that is a role, as 导演 or directors, stands over names."""
    vocabulary = profile.vocabulary(VOCAB + "role")
    roles = vocabulary.find(header) or vocabulary.find(header.removesuffix("s"))
    names = [element for element in profile.at(profile.default_level.id) if role_beside(element)]
    if not roles or not names:
        return ""
    return f'{{ element = "{names[0].label}", role = "{vocabulary.label(roles[0])}" }}'
