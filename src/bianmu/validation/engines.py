"""The two SHACL engines behind one call."""

import importlib.util
from functools import cache
from typing import Any, NamedTuple

from bianmu.model.errors import UsageError
from bianmu.model.profile import Profile
from bianmu.validation.shapes import shapes_turtle


class Result(NamedTuple):
    focus: str
    shape: str
    component: str
    value: str  # its lexical form or IRI, or empty


def choose(name: str | None) -> str:
    """The engine asked for, or else the native one where it is installed."""
    native = importlib.util.find_spec("shacl") is not None
    if name not in (None, "native", "pyshacl"):
        raise UsageError(f"no engine {name!r}; use native or pyshacl", f"没有 {name!r} 引擎，可用 native 或 pyshacl")
    if name == "native" and not native:
        raise UsageError(
            "the native engine is not installed. Run pip install shacl, or use --engine pyshacl",
            "未安装原生引擎。请运行 pip install shacl，或使用 --engine pyshacl",
        )
    return name or ("native" if native else "pyshacl")


@cache
def _compiled(profile: Profile, engine: str) -> Any:
    turtle = shapes_turtle(profile, internal=False) + shapes_turtle(profile, internal=True)
    if engine == "native":
        import shacl

        return shacl.Shapes.from_turtle(turtle)
    import rdflib

    return rdflib.Graph().parse(data=turtle, format="turtle")


def run(profile: Profile, turtle: str, engine: str) -> list[Result]:
    if engine == "native":
        results = _compiled(profile, engine).validate_turtle(turtle).results
        return sorted(
            {
                Result(r.focus_node.strip("<>"), r.source_shape.strip("<>"), r.component, r.value_plain or "")
                for r in results
            }
        )
    import pyshacl
    import rdflib
    from rdflib.namespace import SH

    data = rdflib.Graph().parse(data=turtle, format="turtle")
    report = pyshacl.validate(data, shacl_graph=_compiled(profile, engine), inference="none")[1]
    fields = (SH.focusNode, SH.sourceShape, SH.sourceConstraintComponent, SH.value)
    rows = ([report.value(result, field) for field in fields] for result in report.objects(None, SH.result))
    return sorted({Result(str(f), str(s), c.fragment, "" if v is None else str(v)) for f, s, c, v in rows})
