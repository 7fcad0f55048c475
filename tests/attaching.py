"""Attaching media, and seeing what came of it."""

from footage import number_in
from support import cli, rows

from bianmu.media.made import Made
from bianmu.store import database, media

FOUR_SECONDS = "00:00:04:00"


def run(catalog, *arguments):
    return cli(*arguments, "-c", catalog._folder)


def attach(catalog, *arguments, status=0):
    done = run(catalog, "attach", *arguments)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def sequence(title, start, duration):
    lines = [
        "层次：片段",
        f"正题名：{title}",
        "创建者名称：某电视台",
        "责任方式：策划",
        f"实长：{duration}",
        f"入点：{start}",
    ]
    return "\n".join([*lines, "\n"])


def _by_title(catalog, predicate):
    query = (
        f"SELECT ?t ?v {{ {{ ?r {predicate} ?v }} UNION {{ GRAPH ?g {{ ?r {predicate} ?v }} }} ?r bm:properTitle ?t }}"
    )
    found = {}
    for title, value in sorted(set(rows(catalog, query))):
        found.setdefault(title, []).append(value)
    return found


def _stored(catalog, iri):
    token = iri.partition("/media/")[2][:20]
    with database.reading(catalog._folder) as db:
        return media.get(db, token)


def key_frames(catalog):
    """By title, the numbers that are seen in its pictures."""

    def seen(iri):
        made = Made.of(catalog._folder, _stored(catalog, iri).version)
        return number_in((made.folder / iri.rpartition("/")[2]).read_bytes())

    return {title: sorted(map(seen, iris)) for title, iris in _by_title(catalog, "bm:keyFrame").items()}


def plays(catalog):
    """By title, each file's name with its fragment."""

    def named(iri):
        stored = _stored(catalog, iri)
        return stored.location.rpartition("/")[2] + "".join(iri.partition("#")[1:]) if stored else iri

    return {title: sorted(map(named, iris)) for title, iris in _by_title(catalog, "bm:media").items()}


def media_findings(catalog):
    return [finding for finding in catalog.validate().findings if finding.rule.endswith("-file")]
