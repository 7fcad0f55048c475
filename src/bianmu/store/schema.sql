-- Format 3. The tables down to `notice` are the record; `rebuild` derives the rest, and the graph, from them.
-- A column that an earlier format lacks has a default, which is what its rows get: see migrations.py.

CREATE TABLE setting (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;

-- Copies of users' own profiles, and of their classification tables.
CREATE TABLE profile (
    id TEXT PRIMARY KEY,
    tap TEXT NOT NULL,
    turtle TEXT NOT NULL,
    lost TEXT NOT NULL DEFAULT '{}'          -- JSON: what the clauses that only its earlier versions had meant
) WITHOUT ROWID;
CREATE TABLE class_table (scheme TEXT PRIMARY KEY, text TEXT NOT NULL) WITHOUT ROWID;

CREATE TABLE source (
    id INTEGER PRIMARY KEY,
    path TEXT NOT NULL,                      -- resolved
    name TEXT NOT NULL,                      -- as it was given
    turn INTEGER,                            -- higher for one whose records changed later; NULL once removed
    holder TEXT NOT NULL,
    mapping TEXT NOT NULL,
    profile TEXT NOT NULL DEFAULT '',        -- the one that was given for it, if any
    withheld INTEGER NOT NULL DEFAULT 0,
    digest TEXT NOT NULL DEFAULT '',         -- of the file's bytes
    fingerprint TEXT NOT NULL DEFAULT '',    -- of those and all else that its reading depended on
    headers TEXT NOT NULL DEFAULT '',        -- JSON: its tables' header rows, once some mapping leaves a column out
    skipped TEXT NOT NULL DEFAULT '',        -- JSON: the headers of the columns that aren't read until they are mapped
    vanished INTEGER NOT NULL DEFAULT 0,     -- a load has found its file gone, and has held its new records back
    decides INTEGER NOT NULL DEFAULT 0       -- it is a review file, and has decisions in place of entries
);
CREATE INDEX source_turn ON source (turn);
CREATE INDEX source_path ON source (path);

-- A write's time is taken as it commits, and again just after, so that a harvester that came during it misses nothing.
CREATE TABLE write (
    id INTEGER PRIMARY KEY,
    time TEXT NOT NULL,
    action TEXT NOT NULL DEFAULT '',         -- empty for those from before format 2
    target TEXT NOT NULL DEFAULT '',
    added INTEGER NOT NULL DEFAULT 0,
    changed INTEGER NOT NULL DEFAULT 0,
    removed INTEGER NOT NULL DEFAULT 0,
    unchanged INTEGER NOT NULL DEFAULT 0,
    first_turn INTEGER NOT NULL DEFAULT 0,   -- entries of this turn or later are its own
    undone INTEGER NOT NULL DEFAULT 0,
    settled INTEGER NOT NULL DEFAULT 1       -- its time has been taken again
);

-- A base that the catalogue has left, with the resources that had been public under it, as a Roaring bitmap.
CREATE TABLE former_base (id INTEGER PRIMARY KEY, base TEXT NOT NULL UNIQUE, write INTEGER NOT NULL, published BLOB NOT NULL);

-- An IRI, kept for good. `source` is the one whose record is shown, or NULL once all are removed.
CREATE TABLE resource (
    id INTEGER PRIMARY KEY,
    slug TEXT NOT NULL UNIQUE,
    parent INTEGER,
    clash INTEGER,                           -- the resource that had taken the slug it wanted
    source INTEGER,
    changed INTEGER NOT NULL,                -- the write that last changed what is public of it
    created INTEGER NOT NULL DEFAULT 0,      -- the write that minted it
    successor INTEGER,                       -- the resource that its record is now, and that it redirects to
    unpublished INTEGER NOT NULL DEFAULT 0,  -- it has never been public, so even its IRI is not
    hidden INTEGER NOT NULL DEFAULT 0,       -- it is withheld, or lies in a resource that is
    digest BLOB,
    profile TEXT NOT NULL,
    level TEXT NOT NULL,
    title TEXT NOT NULL,
    year INTEGER,
    names TEXT NOT NULL,
    facets TEXT NOT NULL,                    -- `name=value`, one to a line: those that follow from the record alone
    sort_title TEXT NOT NULL DEFAULT '',     -- in pinyin
    milliseconds INTEGER NOT NULL DEFAULT 0,
    holders INTEGER NOT NULL DEFAULT 1       -- how many hold it, counting sources with no holder as one
);
CREATE INDEX resource_parent ON resource (parent) WHERE parent IS NOT NULL;
CREATE INDEX resource_hidden ON resource (id) WHERE hidden;
CREATE INDEX resource_unpublished ON resource (id) WHERE unpublished;

-- What one source says of one resource. `body` is the record as written, or NULL once removed, when the keys stay
-- so that the record gets its IRI back.
CREATE TABLE entry (
    source INTEGER NOT NULL,
    position INTEGER NOT NULL,
    resource INTEGER NOT NULL,
    top INTEGER NOT NULL,
    turn INTEGER NOT NULL DEFAULT 0,         -- when what it says was new; a resource shows its entry with the highest
    profile TEXT NOT NULL,
    worldwide BLOB,
    named BLOB,
    content BLOB NOT NULL,
    wanted TEXT NOT NULL,
    claim TEXT NOT NULL DEFAULT '',          -- the slug of the IRI that the record gives as its own
    body TEXT,
    UNIQUE (resource, source)
);
CREATE INDEX entry_source ON entry (source, position);
CREATE INDEX entry_worldwide ON entry (worldwide) WHERE top AND worldwide IS NOT NULL;
CREATE INDEX entry_content ON entry (content) WHERE top;

-- A review file's answers. model/decisions.py says what the columns hold for each matter.
CREATE TABLE decision (
    source INTEGER NOT NULL,
    position INTEGER NOT NULL,
    matter TEXT NOT NULL,
    subject TEXT NOT NULL,
    other TEXT NOT NULL,
    answer TEXT NOT NULL,
    sheet TEXT NOT NULL,
    row INTEGER NOT NULL,
    turn INTEGER NOT NULL,
    PRIMARY KEY (source, position)
) WITHOUT ROWID;

-- Every title-and-identifier key that a resource has ever had. A match is checked against its entries.
CREATE TABLE named (key BLOB, resource INTEGER, PRIMARY KEY (key, resource)) WITHOUT ROWID;

-- A record that got a new IRI, with the earlier one that it may be. The review asks about each.
CREATE TABLE doubt (
    old INTEGER,
    new INTEGER,
    write INTEGER NOT NULL,
    cause TEXT NOT NULL,                     -- the name of a `Cause` in model/identity.py
    differing TEXT NOT NULL,                 -- the properties that the two differ in
    PRIMARY KEY (new, old)
) WITHOUT ROWID;

-- A resource is withheld while it has a row here. Each row names one cause, with 0 for the other two: a source or a
-- resource that the user withheld, or a write that held it back. That may be another resource, which this one follows.
CREATE TABLE withholding (
    resource INTEGER,
    by_source INTEGER,
    by_resource INTEGER,
    by_write INTEGER DEFAULT 0,
    PRIMARY KEY (resource, by_source, by_resource, by_write)
) WITHOUT ROWID;

-- An attached file, or an address in place of one. store/media.py says what the columns hold.
CREATE TABLE media (
    token TEXT PRIMARY KEY,
    location TEXT NOT NULL UNIQUE,
    public INTEGER NOT NULL,
    mark TEXT NOT NULL,
    version TEXT NOT NULL,
    facts TEXT NOT NULL,                     -- JSON
    withheld INTEGER NOT NULL DEFAULT 0
) WITHOUT ROWID;
CREATE INDEX media_version ON media (version);
CREATE TABLE attachment (
    token TEXT,
    resource INTEGER,
    offset TEXT NOT NULL,
    matched TEXT NOT NULL,
    PRIMARY KEY (token, resource)
) WITHOUT ROWID;
CREATE TABLE captions (token TEXT PRIMARY KEY, tracks TEXT NOT NULL);

-- A file that was asked to be public, and that a withheld record keeps back.
CREATE TABLE kept_back (token TEXT PRIMARY KEY, slug TEXT NOT NULL) WITHOUT ROWID;

-- The numbers of the frames that have been made from one version of a file, as JSON.
CREATE TABLE made (version TEXT PRIMARY KEY, frames TEXT NOT NULL);

-- What a write replaced, which `undo` puts back. An entry that it added has no row, so a first load costs nothing here.
CREATE TABLE earlier_entry (
    write INTEGER NOT NULL,
    resource INTEGER NOT NULL,
    source INTEGER NOT NULL,
    position INTEGER NOT NULL,
    turn INTEGER NOT NULL,
    profile TEXT NOT NULL,
    body TEXT,
    content BLOB,                            -- by which a backup's record is known; NULL before format 3
    UNIQUE (resource, source, write)
);
CREATE INDEX earlier_entry_content ON earlier_entry (content) WHERE content IS NOT NULL;
CREATE INDEX earlier_entry_write ON earlier_entry (write);
CREATE TABLE earlier (write INTEGER, subject TEXT, key TEXT, json TEXT NOT NULL, PRIMARY KEY (write, subject, key));

-- What `history` shows. A resource's minting is in `resource.created`.
CREATE TABLE change (
    resource INTEGER,
    write INTEGER,
    event TEXT NOT NULL,
    differences TEXT NOT NULL,               -- JSON
    PRIMARY KEY (resource, write)
);
CREATE INDEX change_write ON change (write);
CREATE TABLE notice (write INTEGER NOT NULL, detail TEXT NOT NULL);
CREATE INDEX notice_write ON notice (write);

-- `body` holds a finding's rule, place and arguments. It is put into words only when it is shown.
CREATE TABLE finding (source INTEGER NOT NULL, resource INTEGER NOT NULL, severity TEXT NOT NULL, body TEXT NOT NULL);
CREATE INDEX finding_source ON finding (source, resource);

CREATE TABLE tally (
    profile TEXT,
    level TEXT,
    hidden INTEGER DEFAULT 0,
    records INTEGER NOT NULL,
    milliseconds INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (profile, level, hidden)
) WITHOUT ROWID;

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
CREATE INDEX link_part_of ON link (resource) WHERE property = 'https://w3id.org/bianmu/ontology#partOf';
CREATE INDEX link_new ON link (id) WHERE state = 'new';

-- The keys that each stand-in's text would match, so that its links are tried again when such a record comes or goes.
CREATE TABLE want (key TEXT, node TEXT, PRIMARY KEY (key, node)) WITHOUT ROWID;

-- A segment whose parent is in another file, with the item and the frame rate that it has from there.
CREATE TABLE adoption (resource INTEGER PRIMARY KEY, item INTEGER, rate REAL);
CREATE INDEX adoption_item ON adoption (item);

-- What a record above the segments says of its work, as JSON, and the keys that others of that work would share.
CREATE TABLE work (resource INTEGER PRIMARY KEY, facts TEXT NOT NULL);
CREATE TABLE work_key (key TEXT, resource INTEGER, PRIMARY KEY (key, resource)) WITHOUT ROWID;

-- Two records of one work, under each key that shows it. The empty key has those that follow from decisions.
CREATE TABLE same_work (key TEXT, one INTEGER, other INTEGER, PRIMARY KEY (key, one, other)) WITHOUT ROWID;
CREATE INDEX same_work_one ON same_work (one, other);
CREATE INDEX same_work_other ON same_work (other);

-- For each record on a time line that has media: what each audience is shown, and what is wrong. All three are JSON.
CREATE TABLE screening (
    resource INTEGER PRIMARY KEY,
    root TEXT NOT NULL,
    public TEXT NOT NULL,
    staff TEXT NOT NULL,
    remarks TEXT NOT NULL
);
CREATE INDEX screening_root ON screening (root);
CREATE INDEX screening_remarked ON screening (resource) WHERE remarks != '';

-- A file on one time line. store/screenings.py says what the columns hold.
CREATE TABLE media_use (
    token TEXT NOT NULL,
    root TEXT NOT NULL,
    public INTEGER NOT NULL,
    played INTEGER NOT NULL,
    frames TEXT NOT NULL,
    nodes TEXT NOT NULL,
    UNIQUE (root, token)
);
CREATE INDEX media_use_token ON media_use (token);

-- The shown resources that have one value of one facet, as a Roaring bitmap in its portable form.
CREATE TABLE facet (name TEXT NOT NULL, value TEXT NOT NULL, members BLOB NOT NULL, PRIMARY KEY (name, value));

-- For each recent write, the graph folder before it and the subjects that it may have changed, compressed.
CREATE TABLE graph_step (id INTEGER PRIMARY KEY, before TEXT NOT NULL, subjects BLOB NOT NULL);

CREATE VIRTUAL TABLE search USING fts5 (
    title, names, body, title_pinyin, name_pinyin, captions, staff_captions, tokenize = 'ascii', columnsize = 0
);
-- Merging its pieces less often than by default makes a load quicker, and a search no slower.
INSERT INTO search (search, rank) VALUES ('automerge', 16), ('crisismerge', 32);
