-- Format 1. The tables down to `entry` are the record; `rebuild` derives the rest, and the graph, from them.

CREATE TABLE setting (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;

-- Copies of users' own profiles, and of their classification tables.
CREATE TABLE profile (id TEXT PRIMARY KEY, tap TEXT NOT NULL, turtle TEXT NOT NULL) WITHOUT ROWID;
CREATE TABLE class_table (scheme TEXT PRIMARY KEY, text TEXT NOT NULL) WITHOUT ROWID;

CREATE TABLE source (
    id INTEGER PRIMARY KEY,
    path TEXT NOT NULL UNIQUE,  -- resolved
    name TEXT NOT NULL,         -- as it was given
    turn INTEGER,               -- later loads have higher numbers; NULL once removed
    holder TEXT NOT NULL,
    mapping TEXT NOT NULL
);
CREATE INDEX source_turn ON source (turn);

-- A write's time is taken as it commits, so that a harvester that came during it misses nothing.
CREATE TABLE write (id INTEGER PRIMARY KEY, time TEXT NOT NULL);

-- An IRI, kept for good. `source` is the one whose record is shown, or NULL once all are removed.
CREATE TABLE resource (
    id INTEGER PRIMARY KEY,
    slug TEXT NOT NULL UNIQUE,
    parent INTEGER,
    clash INTEGER,              -- the resource that had taken the slug it wanted
    source INTEGER,
    changed INTEGER NOT NULL,   -- the write that last changed or removed it
    digest BLOB,
    profile TEXT NOT NULL,
    level TEXT NOT NULL,
    title TEXT NOT NULL,
    year INTEGER,
    names TEXT NOT NULL,
    facets TEXT NOT NULL
);
CREATE INDEX resource_parent ON resource (parent) WHERE parent IS NOT NULL;

-- What one source says of one resource. `body` is the record as written, or NULL once removed, when the keys stay
-- so that the record gets its IRI back.
CREATE TABLE entry (
    source INTEGER NOT NULL,
    position INTEGER NOT NULL,
    resource INTEGER NOT NULL,
    top INTEGER NOT NULL,
    profile TEXT NOT NULL,
    worldwide BLOB,
    named BLOB,
    content BLOB NOT NULL,
    wanted TEXT NOT NULL,
    titled BLOB NOT NULL,
    body TEXT,
    UNIQUE (resource, source)
);
CREATE INDEX entry_source ON entry (source, position);
CREATE INDEX entry_worldwide ON entry (worldwide) WHERE top AND worldwide IS NOT NULL;
CREATE INDEX entry_content ON entry (content) WHERE top;

-- Every title-and-identifier key that a resource has ever had. A match is checked against its entries.
CREATE TABLE named (key BLOB, resource INTEGER, PRIMARY KEY (key, resource)) WITHOUT ROWID;

CREATE TABLE finding (source INTEGER NOT NULL, resource INTEGER NOT NULL, severity TEXT NOT NULL, body TEXT NOT NULL);
CREATE INDEX finding_source ON finding (source, resource);

CREATE TABLE tally (profile TEXT, level TEXT, records INTEGER NOT NULL, PRIMARY KEY (profile, level)) WITHOUT ROWID;

CREATE TABLE name (key TEXT, resource INTEGER, PRIMARY KEY (key, resource)) WITHOUT ROWID;

-- A written relation. It ends at `target`, or else at the stand-in `node`.
CREATE TABLE link (
    id INTEGER PRIMARY KEY,
    resource INTEGER NOT NULL,
    property TEXT NOT NULL,
    element TEXT NOT NULL,
    text TEXT NOT NULL,
    kind TEXT NOT NULL,         -- the stand-in's class
    node TEXT NOT NULL,
    state TEXT NOT NULL,        -- new, made, named, open, ambiguous or self
    target INTEGER
);
CREATE INDEX link_resource ON link (resource);
CREATE INDEX link_target ON link (target) WHERE target IS NOT NULL;
CREATE INDEX link_node ON link (node, target);
CREATE INDEX link_new ON link (id) WHERE state = 'new';

-- The keys that each stand-in's text would match, so that its links are tried again when such a record comes or goes.
CREATE TABLE want (key TEXT, node TEXT, PRIMARY KEY (key, node)) WITHOUT ROWID;

CREATE VIRTUAL TABLE search USING fts5 (title, body, facets, tokenize = 'ascii');
