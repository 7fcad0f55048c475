"""Trying each line of a release's list against the code as it is now.

A check raises, or returns False, if the line no longer holds. What has only grown still holds.
"""

import inspect
import re
from itertools import dropwhile
from pathlib import Path
from tempfile import TemporaryDirectory

import typer
from support import cli
from surface import members, public_fields, routes

import bianmu
from bianmu.cli.app import build_app
from bianmu.model.profiles import shipped_ontology
from bianmu.model.rules import RULES
from bianmu.query.library import library
from bianmu.store.settings import read_settings

NAMESPACE = "https://w3id.org/bianmu/"

# What the lists leave unsaid. Each command's positional arguments, in order:
ARGUMENTS = {
    "attach": ["paths"],
    "convert": ["paths"],
    "crosswalk": ["source", "target"],
    "draft": ["paths"],
    "history": ["iri"],
    "load": ["paths"],
    "mapping": ["file"],
    "profiles": ["name"],
    "push": ["url"],
    "query": ["given"],
    "remove": ["targets"],
    "search": ["text"],
    "serve": ["paths"],
    "template": ["name"],
    "validate": ["paths"],
    "withhold": ["targets"],
}
# The least that a command must be given:
REQUIRED = {
    "bianmu": ["status"],
    "convert": ["--to", "gyt", "-o", "a.xml"],
    "crosswalk": ["gyt", "gxgc"],
    "draft": ["a.mp4", "--profile", "gyt", "-o", "a.xlsx"],
    "load": ["a.xml"],
    "mapping": ["a.csv"],
    "push": ["URL"],
    "remove": ["a.xml"],
    "review": ["-o", "a.xlsx"],
    "search": ["雷雨"],
    "template": ["gyt", "-o", "a.xlsx"],
    "withhold": ["a.xml"],
}
# The flags that take no value:
SWITCHES = set(
    """--dry-run --internal --lift --no-copies --no-internal --prune --public --shots --strict --version""".split()
)
# A value of each setting's type:
SETTINGS = {
    **dict.fromkeys(("title", "description", "publisher", "license", "contact", "gyz199_table", "clc_table"), "x"),
    **dict.fromkeys(("query_memory_mb", "query_length", "workers", "queue"), 3),
    **dict.fromkeys(("query_seconds", "result_mb", "upload_mb", "cache_mb"), 1.5),
}
# Released lines whose wrong result has been corrected, with what must hold of them now. With the default "nt",
# export("x.jsonld") wrote N-Triples.
CORRECTED = {
    "Catalog.export(self, path, *, format='nt', vocabulary=None, internal=False)": (
        "Catalog.export(self, path, *, format=None, vocabulary=None, internal=False)"
    ),
}


def _still_binds(parameters, now):
    """Whether every call that a released list of parameters allowed means the same under today's signature."""
    released = inspect.signature(eval(f"lambda {parameters}: None")).parameters.values()
    every = {parameter.name: parameter.name for parameter in released}
    positional = [parameter.name for parameter in released if parameter.kind is not parameter.KEYWORD_ONLY]
    keywords = {name: name for name in every if name not in positional}
    if now.bind(*positional, **keywords).arguments != every or now.bind(**every).arguments != every:
        return False
    defaults = {parameter.name: parameter.default for parameter in released if parameter.default is not parameter.empty}
    least = now.bind(**{name: name for name in every if name not in defaults})
    least.apply_defaults()
    # Compared as written, since 1 == True.
    return all(repr(least.arguments[name]) == repr(default) for name, default in defaults.items())


def _python(item, catalog):
    item = CORRECTED.get(item, item)
    name, member, parameters = re.fullmatch(r"(\w+)(?:\.(\w+))?(?:\((.*)\))?", item).groups()
    if name not in bianmu.__all__:
        return False
    thing = getattr(bianmu, name)
    if parameters is None:  # read without being called
        return not inspect.isfunction(members(thing)[member])
    if re.fullmatch(r"object|[A-Z]\w+", parameters):
        return parameters in [ancestor.__name__ for ancestor in thing.__mro__[1:]]
    if member:
        thing = getattr(thing, member)
    return _still_binds(parameters, inspect.signature(thing))


def _fields(item, catalog):
    name, parameters = re.fullmatch(r"(\w+)\((.*)\)", item).groups()
    return _still_binds(parameters, public_fields(getattr(bianmu, name)))


def _parsed(name, arguments):
    """What a command makes of its arguments, without running it."""
    app = build_app("en")
    command = app if name == "bianmu" else app.commands[name]
    return command.make_context(name, list(arguments)).params


def _takes_argument(name, argument):
    """Each argument is given its own name as its value, so that a change of order shows."""
    options = dropwhile(lambda word: not word.startswith("-"), REQUIRED.get(name, []))
    parsed = _parsed(name, [*ARGUMENTS[name], *options])
    return argument in str(parsed[argument])


def _spelt(flag, value):
    """The value is joined on, so that a flag which took none would refuse it."""
    if flag in SWITCHES:
        return flag
    if flag.startswith("--"):
        return f"{flag}={value}"
    return flag + value


def _command(item, catalog):
    name, _, parameter = item.partition(" ")
    flags, _, choice = parameter.partition(" ")
    required = REQUIRED.get(name, [])
    if not flags:
        _parsed(name, required)
        return True
    if not flags.startswith("-"):
        return _takes_argument(name, flags)
    for flag in flags.split("/"):
        try:
            _parsed(name, [_spelt(flag, choice or "1"), *required])
        except typer.Exit as ended:  # --version does its work as it is parsed
            return ended.exit_code == 0
    return True


def _route(item, catalog):
    def unnamed(line):
        return re.sub(r"\{\w+", "{", line)

    return unnamed(f"route {item}") in map(unnamed, routes())


def _query(item, catalog):
    name, *parameters = item.split()
    defaults = library()[name].parameters
    catalog.query(name, {parameter: defaults[parameter] for parameter in parameters})
    return True


def _setting(name, catalog):
    with TemporaryDirectory() as folder:
        Path(folder, "bianmu.toml").write_text(f"{name} = {SETTINGS[name]!r}\n", "utf-8")
        return getattr(read_settings(Path(folder)), name) == SETTINGS[name]


def _view(name, catalog):
    with TemporaryDirectory() as folder:
        path = Path(folder, "view.nt")
        catalog.export(path, vocabulary=name)
        return path.stat().st_size > 0


CHECKS = {
    "python": _python,
    "fields": _fields,
    "command": _command,
    "route": _route,
    "query": _query,
    "setting": _setting,
    "view": _view,
    "rule": lambda name, catalog: name in RULES,
    "profile": lambda name, catalog: cli("profiles", name).returncode == 0,
    "iri": lambda path, catalog: NAMESPACE + path in shipped_ontology().about,
}


def broken(lines, catalog):
    """The lines that no longer hold, each with the reason. The catalogue holds the examples."""
    reasons = {}
    for line in lines:
        kind, _, item = line.partition(" ")
        check = CHECKS[kind]
        try:
            if not check(item, catalog):
                reasons[line] = "it is gone, or has changed"
        except Exception as error:
            reasons[line] = repr(error)
    return reasons
