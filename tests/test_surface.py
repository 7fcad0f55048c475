"""Everything public stays for good. Add a line to surface.txt for something new, and never take one away."""

import dataclasses
import inspect
import typing
from enum import EnumType
from pathlib import Path

import bianmu
from bianmu.cli.app import build_app
from bianmu.graph.views import view_names
from bianmu.model.namespaces import ROOT
from bianmu.model.profiles import builtin_ids, shipped_ontology
from bianmu.model.rules import RULES
from bianmu.query.sparql import library
from bianmu.store.settings import Settings
from bianmu.web.server import ROUTERS


def call(name, function):
    signature = inspect.signature(function)
    bare = [parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()]
    return f"python {name}{signature.replace(parameters=bare, return_annotation=signature.empty)}"


def python():
    for name in bianmu.__all__:
        thing = getattr(bianmu, name)
        if inspect.isfunction(thing):
            yield call(name, thing)
            continue
        yield call(name, thing) if name == "Catalog" else f"python {name}({thing.__base__.__name__})"
        fields = [field.name for field in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
        for member in {*fields, *vars(thing)}:
            value = vars(thing).get(member)
            if not member.startswith("_"):
                yield call(f"{name}.{member}", value) if inspect.isfunction(value) else f"python {name}.{member}"


def choices(command, name):
    kinds = [typing.get_type_hints(inspect.unwrap(command.callback))[name]]
    return next((list(kind) for kind in kinds + list(typing.get_args(kinds[0])) if isinstance(kind, EnumType)), [""])


def commands():
    group = build_app("en")
    for name, command in {"bianmu": group, **group.commands}.items():
        yield f"command {name}"
        for parameter in command.params:
            for choice in choices(command, parameter.name):
                yield f"command {name} {'/'.join(parameter.opts)} {choice}".strip()


def surface():
    yield from python()
    yield from commands()
    yield from (
        f"route {method} {route.path}" for router in ROUTERS for route in router.routes for method in route.methods
    )
    yield from (f"query {name} {' '.join(question.parameters)}".strip() for name, question in library().items())
    yield from (f"iri {iri.removeprefix(ROOT)}" for iri in shipped_ontology().about if iri.startswith(ROOT))
    for kind, names in {
        "setting": vars(Settings()),
        "rule": RULES,
        "profile": builtin_ids(),
        "view": view_names(),
    }.items():
        yield from (f"{kind} {name}" for name in names)


def test_the_public_surface_is_the_pinned_one():
    assert set(surface()) == set(Path(__file__).with_name("surface.txt").read_text("utf-8").splitlines())
