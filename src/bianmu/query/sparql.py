"""Running a query on the embedded store, and reading its results."""

import re
from collections.abc import Iterator

import pyoxigraph as ox

from bianmu.model.errors import UsageError
from bianmu.model.namespaces import DEFAULT_BASE, PREFIXES, VOID_PATH
from bianmu.query.faults import syntax_error
from bianmu.query.masking import masked
from bianmu.query.nesting import check_nesting
from bianmu.query.sorting import with_sort_keys
from bianmu.query.syntax import KEYWORD_END, KEYWORD_START, with_plain_letters, without_service
from bianmu.store.graph import INTERNAL

Results = ox.QuerySolutions | ox.QueryBoolean | ox.QueryTriples
_SERVICE_KEYWORD = re.compile(f"{KEYWORD_START}SERVICE{KEYWORD_END}", re.IGNORECASE)
_FROM = re.compile(r"(?<![\w:?$@.-])FROM(?=\s|__)\s*(_*)", re.IGNORECASE)


def refuse_service(query: str) -> None:
    """Refuse a query that would make Oxigraph call another server.

    Only the parser knows for sure what is a keyword, so it is asked. With every "service" misspelt, a query that used
    the word only in names and strings still parses, and one that used the keyword doesn't.
    """
    check_nesting(query)
    plain_query = with_plain_letters(query)
    misspelt = without_service(query)
    if misspelt == plain_query:
        return
    try:
        ox.Store().query(misspelt, prefixes=PREFIXES, base_iri=DEFAULT_BASE)
    except SyntaxError as error:
        if _SERVICE_KEYWORD.search(masked(plain_query)):
            raise UsageError(
                "SERVICE is refused: this endpoint calls no other", "不接受 SERVICE：本端点不访问其他服务器"
            ) from None
        raise syntax_error(query, error) from None
    except (RuntimeError, ValueError) as error:
        raise _cannot_run(error) from None


def _cannot_run(error: Exception) -> UsageError:
    return UsageError(f"the query can't be run: {error}", f"无法执行查询：{error}")


def graph_names(base: str) -> tuple[str, ...]:
    """What a query or a request may call a catalogue's default graph."""
    return base, base.rstrip("/"), f"{base}{VOID_PATH}#dataset"


def _names_other_graphs(query: str, base: str) -> bool:
    """Whether it has FROM clauses, and none of them names the catalogue."""
    named = [query[slice(*clause.span(1))] for clause in _FROM.finditer(masked(query))]
    return bool(named) and not any(iri.strip("<>") in graph_names(base) for iri in named)


def run(store: ox.Store, query: str, *, base: str, internal: bool) -> Results:
    check_nesting(query)
    safe_query = with_sort_keys(query)
    named: list[ox.NamedNode | ox.BlankNode] = [INTERNAL] if internal else []
    names_other_graphs = _names_other_graphs(query, base)
    try:
        if names_other_graphs and internal:
            return store.query(safe_query, prefixes=PREFIXES, base_iri=base)
        # The graphs given here override FROM and GRAPH, so neither reaches the internal one.
        default = [] if names_other_graphs else [ox.DefaultGraph(), *named]
        return store.query(safe_query, prefixes=PREFIXES, base_iri=base, default_graph=default, named_graphs=named)
    except SyntaxError as error:
        raise syntax_error(query, error) from None
    except (RuntimeError, ValueError) as error:
        raise _cannot_run(error) from None


def header(results: ox.QuerySolutions | ox.QueryTriples) -> list[str]:
    if isinstance(results, ox.QueryTriples):
        return ["subject", "predicate", "object"]
    return [variable.value for variable in results.variables]


def plain(cell: object) -> str:
    """One cell of the results, without its type."""
    if isinstance(cell, ox.NamedNode | ox.Literal):
        return cell.value
    return "" if cell is None else str(cell)


def rows(results: ox.QuerySolutions | ox.QueryTriples) -> Iterator[list[str]]:
    """A header, then each row's values as plain text."""
    yield header(results)
    yield from (list(map(plain, row)) for row in results)
