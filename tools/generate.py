"""Write the files that follow from the profiles' tables: shapes, the XSD and the reference pages."""

from collections.abc import Iterator
from pathlib import Path

from bianmu.formats.xml.schema import schema
from bianmu.model.namespaces import local_name, short
from bianmu.model.profile import Element, Profile
from bianmu.model.profiles import builtin_profiles
from bianmu.validation.shapes import shapes_turtle

ROOT = Path(__file__).resolve().parents[1]
NOTICE = "<!-- Generated from profiles/ by `make generate`. Do not edit. -->"


def _table(header: str, rows: list[list[str]]) -> str:
    lines = [header.split(","), ["---"] * len(header.split(",")), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _row(element: Element) -> list[str]:
    path = [element.group.property] if element.group and element.group.implied else []
    value = f"{element.kind} ({local_name(element.vocabulary)})" if element.vocabulary else element.kind
    return [
        element.clause,
        element.label,
        element.english,
        element.obligation + ("R" if element.may_repeat else ""),
        " / ".join(f"`{short(iri)}`" for iri in [*path, element.property] if iri),
        value + (", internal" if element.internal else ""),
        " ".join(f"`{rule}`" for rule in element.rules.written),
    ]


def _profile_page(profile: Profile) -> str:
    page = f"{NOTICE}\n\n# `{profile.id}`: {profile.name.en}\n\n{profile.name.zh}. "
    page += "M is mandatory, A mandatory if applicable, O optional, and R repeatable. "
    page += "[Own profiles](../profiles.md) explains the value kinds and rules.\n"
    for levels in dict.fromkeys(element.levels for element in profile.numbered()):
        rows = [_row(element) for element in profile.numbered() if element.levels == levels]
        page += f"\n## {', '.join(levels)}\n\n" + _table("clause,label,English,use,property,value,rules", rows)
    return page


def _rulings_page() -> str:
    page = f"{NOTICE}\n\n# Where a standard disagrees with itself\n\n"
    page += "What every reading forbids is an error, and what only one reading forbids is a warning. "
    page += "[Validation](../validation.md#rulings-for-all-profiles) has the rulings that hold for all profiles.\n"
    for profile in builtin_profiles():
        own = (
            e
            for e in profile.elements.values()
            if e.note and (not profile.extends or e.clause != e.key or not e.levels)
        )
        page += f"\n## `{profile.id}`\n\n" + _table("clause,element,ruling", [[e.clause, e.label, e.note] for e in own])
    return page


def generated() -> Iterator[tuple[Path, str]]:
    yield ROOT / "docs" / "reference" / "rulings.md", _rulings_page()
    for profile in builtin_profiles():
        yield ROOT / "docs" / "reference" / f"{profile.id}.md", _profile_page(profile)
        for name, internal in ((profile.id, False), (f"{profile.id}-internal", True)):
            if turtle := shapes_turtle(profile, internal=internal):
                yield ROOT / "shapes" / f"{name}.ttl", turtle
        if profile.default_level.xml_name:
            yield ROOT / "shapes" / f"{profile.id}.xsd", schema(profile)


if __name__ == "__main__":
    for path, text in generated():
        path.write_text(text, "utf-8", newline="\n")
