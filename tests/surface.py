"""The public surface as it is now, one line for each thing, in the form of `surface.txt`."""

import dataclasses
import inspect
import typing
from enum import EnumType

import bianmu
from bianmu.cli.app import build_app
from bianmu.graph.views import view_names
from bianmu.model.namespaces import ROOT
from bianmu.model.profiles import builtin_ids, shipped_ontology
from bianmu.model.rules import RULES
from bianmu.query.library import library
from bianmu.store.settings import Settings
from bianmu.web.server import ROUTERS


def bare(signature):
    parameters = [parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()]
    return signature.replace(parameters=parameters, return_annotation=signature.empty)


def public_fields(kind):
    """The signature of a dataclass's public fields, with what each default factory makes."""
    parameters = dict(inspect.signature(kind).parameters)
    for field in dataclasses.fields(kind):
        if field.init and field.default_factory is not dataclasses.MISSING:
            parameters[field.name] = parameters[field.name].replace(default=field.default_factory())
    return inspect.Signature([field for name, field in parameters.items() if not name.startswith("_")])


def members(kind):
    """A class's public methods, properties and fields."""
    found = dict(vars(kind))
    if dataclasses.is_dataclass(kind):
        found |= {field.name: field for field in dataclasses.fields(kind)}
    return {name: member for name, member in found.items() if not name.startswith("_")}


def _call(name, function):
    return f"python {name}{bare(inspect.signature(function))}"


def _class(name, kind):
    if kind is bianmu.Catalog:  # the only one that users are meant to call
        yield _call(name, kind)
    else:
        yield f"python {name}({kind.__base__.__name__})"
    if dataclasses.is_dataclass(kind):
        yield f"fields {name}{bare(public_fields(kind))}"
    for member_name, member in members(kind).items():
        if inspect.isfunction(member):
            yield _call(f"{name}.{member_name}", member)
        else:
            yield f"python {name}.{member_name}"


def _python():
    for name in bianmu.__all__:
        thing = getattr(bianmu, name)
        if inspect.isfunction(thing):
            yield _call(name, thing)
        else:
            yield from _class(name, thing)


def _choices(command, parameter):
    annotation = typing.get_type_hints(inspect.unwrap(command.callback))[parameter.name]
    for kind in (annotation, *typing.get_args(annotation)):
        if isinstance(kind, EnumType):
            return list(kind)
    return []


def _commands():
    app = build_app("en")
    for name, command in {"bianmu": app, **app.commands}.items():
        yield f"command {name}"
        for parameter in command.params:
            for choice in _choices(command, parameter) or [""]:
                yield f"command {name} {'/'.join([*parameter.opts, *parameter.secondary_opts])} {choice}".strip()


def _query_parameters(dependant):
    for parameter in dependant.query_params:
        yield parameter.alias
    for inner in dependant.dependencies:
        yield from _query_parameters(inner)


def routes():
    """Each route, and each query parameter that it declares."""
    for router in ROUTERS:
        for route in router.routes:
            for method in route.methods:
                yield f"route {method} {route.path}"
                for name in _query_parameters(route.dependant):
                    yield f"route {method} {route.path}?{name}"


def surface():
    lines = {*_python(), *_commands(), *routes()}
    lines |= {" ".join(["query", name, *question.parameters]) for name, question in library().items()}
    lines |= {f"iri {iri.removeprefix(ROOT)}" for iri in shipped_ontology().about if iri.startswith(ROOT)}
    lines |= {f"setting {field.name}" for field in dataclasses.fields(Settings)}
    lines |= {f"rule {name}" for name in RULES}
    lines |= {f"profile {name}" for name in builtin_ids()}
    lines |= {f"view {name}" for name in view_names()}
    return lines
