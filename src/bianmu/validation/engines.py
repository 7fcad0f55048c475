"""The two SHACL engines behind one call. Each is imported only when used: one may be missing, and the other is slow."""

import importlib.util
from functools import cache
from typing import Any, NamedTuple

from bianmu.model.errors import UsageError
from bianmu.model.profile import Profile
from bianmu.validation.shapes import shapes_turtle

NATIVE = "native"
PYSHACL = "pyshacl"


class Result(NamedTuple):
    """One violation, in the same words whichever engine found it."""

    focus: str  # the node's IRI
    shape: str  # its IRI
    component: str  # its name without the namespace
    value: str  # its lexical form or IRI, or empty


def choose(name: str | None) -> str:
    """The engine asked for, or else the native one where it is installed."""
    has_native = importlib.util.find_spec("shacl") is not None
    if name is None:
        return NATIVE if has_native else PYSHACL
    if name not in (NATIVE, PYSHACL):
        raise UsageError(f"no engine {name!r}; use native or pyshacl", f"没有 {name!r} 引擎，可用 native 或 pyshacl")
    if name == NATIVE and not has_native:
        raise UsageError(
            "the native engine is not installed. Run pip install shacl, or use --engine pyshacl",
            "未安装原生引擎。请运行 pip install shacl，或使用 --engine pyshacl",
        )
    return name


def _all_shapes(profile: Profile) -> str:
    return shapes_turtle(profile, internal=False) + shapes_turtle(profile, internal=True)


@cache
def _native_shapes(profile: Profile) -> Any:
    import shacl

    return shacl.Shapes.from_turtle(_all_shapes(profile))


def _run_native(profile: Profile, turtle: str) -> set[Result]:
    results = set()
    for found in _native_shapes(profile).validate_turtle(turtle).results:
        focus = found.focus_node.strip("<>")
        shape = found.source_shape.strip("<>")
        results.add(Result(focus, shape, found.component, found.value_plain or ""))
    return results


@cache
def _pyshacl_shapes(profile: Profile) -> Any:
    import rdflib

    return rdflib.Graph().parse(data=_all_shapes(profile), format="turtle")


def _run_pyshacl(profile: Profile, turtle: str) -> set[Result]:
    import pyshacl
    import rdflib
    from rdflib.namespace import SH

    data = rdflib.Graph().parse(data=turtle, format="turtle")
    _, report, _ = pyshacl.validate(data, shacl_graph=_pyshacl_shapes(profile), inference="none")
    results = set()
    for found in report.objects(None, SH.result):
        focus = report.value(found, SH.focusNode)
        shape = report.value(found, SH.sourceShape)
        component = report.value(found, SH.sourceConstraintComponent)
        value = report.value(found, SH.value, default="")
        results.add(Result(str(focus), str(shape), component.fragment, str(value)))
    return results


def run(profile: Profile, turtle: str, engine: str) -> list[Result]:
    """Check Turtle against all of a profile's shapes. The results are sorted, so that the engines agree."""
    if engine == NATIVE:
        return sorted(_run_native(profile, turtle))
    return sorted(_run_pyshacl(profile, turtle))
