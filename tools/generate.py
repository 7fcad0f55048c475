"""Write the files that follow from the profiles' tables: shapes, the XSD and the reference pages."""

from collections.abc import Iterator
from pathlib import Path

from bianmu.formats.xml.schema import schema
from bianmu.model.namespaces import local_name, short
from bianmu.model.profile import Element, Profile
from bianmu.model.profiles import builtin_profiles
from bianmu.validation.shapes import shapes_turtle

ROOT = Path(__file__).resolve().parents[1]
REFERENCE = ROOT / "docs" / "reference"
SHAPES = ROOT / "shapes"
NOTICE = "<!-- Generated from profiles/ by `make generate`. Do not edit. -->"


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _use(element: Element) -> str:
    return element.obligation + "R" if element.may_repeat else element.obligation


def _property_path(element: Element) -> str:
    """An implied group has no row of its own, so its members show its property."""
    path = []
    if element.group and element.group.implied:
        path.append(element.group.property)
    if element.property:
        path.append(element.property)
    return " / ".join(f"`{short(iri)}`" for iri in path)


def _value(element: Element) -> str:
    text = element.kind.value
    if element.vocabulary:
        text += f" ({local_name(element.vocabulary)})"
    if element.internal:
        text += ", internal"
    return text


def _element_row(element: Element) -> list[str]:
    rules = " ".join(f"`{rule}`" for rule in element.rules.written)
    return [
        element.clause,
        element.label,
        element.english,
        _use(element),
        _property_path(element),
        _value(element),
        rules,
    ]


def _profile_page(profile: Profile) -> str:
    page = f"{NOTICE}\n\n# `{profile.id}`: {profile.name.en}\n\n{profile.name.zh}. "
    page += "M is mandatory, A mandatory if applicable, O optional, and R repeatable. "
    page += "[Own profiles](../profiles.md) explains the value kinds and rules.\n"
    rows_by_levels: dict[tuple[str, ...], list[list[str]]] = {}
    for element in profile.numbered():
        rows_by_levels.setdefault(element.levels, []).append(_element_row(element))
    for levels, rows in rows_by_levels.items():
        page += f"\n## {', '.join(levels)}\n\n"
        page += _table(["clause", "label", "English", "use", "property", "value", "rules"], rows)
    return page


def _is_inherited(profile: Profile, element: Element) -> bool:
    """A profile that extends another gives a new clause, or no levels, to each element that it changes."""
    return bool(profile.extends) and element.clause == element.key and bool(element.levels)


def _rulings_page() -> str:
    page = f"{NOTICE}\n\n# Where a standard disagrees with itself\n\n"
    page += "What every reading forbids is an error, and what only one reading forbids is a warning. "
    page += "[Validation](../validation.md#rulings-for-all-profiles) has the rulings that hold for all profiles.\n"
    for profile in builtin_profiles():
        rows = []
        for element in profile.elements.values():
            if element.note and not _is_inherited(profile, element):
                rows.append([element.clause, element.label, element.note])
        page += f"\n## `{profile.id}`\n\n"
        page += _table(["clause", "element", "ruling"], rows)
    return page


def generated() -> Iterator[tuple[Path, str]]:
    """Each file, with the text that it should have."""
    yield REFERENCE / "rulings.md", _rulings_page()
    for profile in builtin_profiles():
        yield REFERENCE / f"{profile.id}.md", _profile_page(profile)
        if public := shapes_turtle(profile, internal=False):
            yield SHAPES / f"{profile.id}.ttl", public
        if internal := shapes_turtle(profile, internal=True):
            yield SHAPES / f"{profile.id}-internal.ttl", internal
        if profile.default_level.xml_name:
            yield SHAPES / f"{profile.id}.xsd", schema(profile)


if __name__ == "__main__":
    for path, text in generated():
        path.write_text(text, "utf-8", newline="\n")
