"""`bianmu crosswalk`: how one profile's elements map to another's."""

from enum import StrEnum
from typing import Annotated

import typer

from bianmu.cli import render
from bianmu.cli.invocation import Invocation
from bianmu.crosswalk import routes, table
from bianmu.model.profile import Element
from bianmu.model.profiles import find_profile


class CrosswalkFormat(StrEnum):
    TABLE = "table"
    SSSOM = "sssom"


def _cited(element: Element) -> str:
    return f"{element.clause} {element.label}"


def _cells(invocation: Invocation, walk: routes.Crosswalk, pair: table.Correspondence) -> list[str]:
    levels = [walk.source.levels[level_id].name.say(invocation.lang) for level_id in pair.levels]
    match = pair.relation.wording.say(invocation.lang)
    if pair.target and not pair.converts:
        match += invocation.say(", not converted", "，不转换")
    target = _cited(pair.target) if pair.target else ""
    return [_cited(pair.source), " ".join(levels), match, target, "; ".join(pair.axioms)]


def _mappings(invocation: Invocation, walk: routes.Crosswalk) -> str:
    header = [
        walk.source.id,
        invocation.say("level", "层次"),
        invocation.say("match", "对应关系"),
        walk.target.id,
        invocation.say("because", "依据"),
    ]
    return render.table(header, [_cells(invocation, walk, pair) for pair in table.correspondences(walk)])


def _unfilled(invocation: Invocation, walk: routes.Crosswalk) -> str:
    missing = ", ".join(map(_cited, table.unfilled(walk))) or invocation.say("nothing", "无")
    return invocation.say(
        f"Required by {walk.target.id}, and not in {walk.source.id}: {missing}",
        f"{walk.target.id} 必选而 {walk.source.id} 无法提供：{missing}",
    )


def crosswalk(
    context: typer.Context,
    source: Annotated[str, typer.Argument(metavar="FROM")],
    target: Annotated[str, typer.Argument(metavar="TO")],
    form: Annotated[CrosswalkFormat, typer.Option("--format")] = CrosswalkFormat.TABLE,
) -> None:
    invocation = Invocation.of(context)
    walk = routes.crosswalk(find_profile(source), find_profile(target))
    if form is CrosswalkFormat.SSSOM:
        print(table.sssom(walk), end="")
        return
    print(_mappings(invocation, walk))
    print()
    print(_unfilled(invocation, walk))
