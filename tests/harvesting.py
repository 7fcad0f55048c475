"""A harvester, and a clock that leaves no doubt which side of a harvest a write fell on."""

import sqlite3
from contextlib import closing

import lxml.etree

SINCE = "2002-01-01T00:00:00Z"


def harvest(client, verb="ListRecords", **arguments):
    """By identifier, each record's metadata, or None if it is deleted."""
    found = {}
    arguments = {"metadataPrefix": "oai_dc", **arguments}
    while True:
        root = lxml.etree.fromstring(client.get("oai", params={"verb": verb, **arguments}).content)
        assert root.xpath("*/@code") in ([], ["noRecordsMatch"])
        for header in root.iterfind(".//{*}header"):
            identifier = header.findtext("{*}identifier")
            assert identifier not in found
            values = [(node.tag.rpartition("}")[2], node.text) for node in header.getparent().iterfind(".//{*}dc/*")]
            found[identifier] = None if header.get("status") == "deleted" else values
        token = root.findtext(".//{*}resumptionToken")
        if not token:
            return found
        arguments = {"resumptionToken": token}


def age(catalog):
    """Date all its writes so far before `SINCE`. Within one second, a missing datestamp would not show."""
    with closing(sqlite3.connect(catalog._folder / "catalog.sqlite")) as db, db:
        db.execute("UPDATE write SET time = '2001-01-01T00:00:00Z'")


def changes(client):
    return harvest(client, **{"from": SINCE})
