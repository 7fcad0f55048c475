"""Running a query on the embedded store, and reading its results."""

import re
from collections.abc import Iterator

import pyoxigraph as ox

from bianmu.model.errors import UsageError
from bianmu.model.namespaces import PREFIXES
from bianmu.query.syntax import masked, syntax_error
from bianmu.store.graph import INTERNAL

Results = ox.QuerySolutions | ox.QueryBoolean | ox.QueryTriples
_SERVICE = re.compile("(servi)c(e)", re.IGNORECASE)
_ESCAPED_LETTER = re.compile(r"(?<!\\)\\(?:u|U0000)00([46][1-9A-Fa-f]|[57][0-9Aa])")
_FROM = re.compile(r"(?<![\w:?$@.-])FROM(?=\s|__)", re.IGNORECASE)


def refuse_service(query: str) -> None:
    """Refuse a query that would make Oxigraph call another server.

    Only the parser knows for sure what is a keyword, so it is asked. With every "service" misspelt, a query that used
    the word only in names and strings still parses, and one that used the keyword doesn't.
    """
    query = _ESCAPED_LETTER.sub(lambda match: chr(int(match[1], 16)), query)
    if not _SERVICE.search(query):
        return
    try:
        run(ox.Store(), _SERVICE.sub(r"\1z\2", query), internal=False)
    except UsageError:
        if _SERVICE.search(masked(query)):
            raise UsageError(
                "SERVICE is refused: this endpoint calls no other", "不接受 SERVICE：本端点不访问其他服务器"
            ) from None
        raise


def run(store: ox.Store, query: str, *, internal: bool) -> Results:
    named: list[ox.NamedNode | ox.BlankNode] = [INTERNAL] if internal else []
    names_its_graphs = _FROM.search(masked(query))
    try:
        if names_its_graphs and internal:
            return store.query(query, prefixes=PREFIXES)
        # The graphs given here override FROM and GRAPH, so neither reaches the internal one.
        default = [] if names_its_graphs else [ox.DefaultGraph(), *named]
        return store.query(query, prefixes=PREFIXES, default_graph=default, named_graphs=named)
    except SyntaxError as error:
        raise syntax_error(query, error) from None
    except (RuntimeError, ValueError) as error:
        raise UsageError(f"the query can't be run: {error}", f"无法执行查询：{error}") from None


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
