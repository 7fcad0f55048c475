-- A catalogue as format 2 stores it, without its graph and media folders or derived rows. Never regenerate it.
PRAGMA user_version = 2;
BEGIN TRANSACTION;
CREATE TABLE adoption (resource INTEGER PRIMARY KEY, item INTEGER, rate REAL);
CREATE TABLE attachment (
    token TEXT,
    resource INTEGER,
    offset TEXT NOT NULL,
    matched TEXT NOT NULL,
    PRIMARY KEY (token, resource)
) WITHOUT ROWID;
INSERT INTO "attachment" VALUES('ddbf7164e61bccc87367',1,'','/archive/one.mpg');
INSERT INTO "attachment" VALUES('e7bb15fb6c3d472a31e6',4,'5','');
CREATE TABLE captions (token TEXT PRIMARY KEY, tracks TEXT NOT NULL);
INSERT INTO "captions" VALUES('ddbf7164e61bccc87367','[["zh", [[1.0, 2.0, "黄河"]], "/archive/one.zh.srt"]]');
CREATE TABLE change (
    resource INTEGER,
    write INTEGER,
    event TEXT NOT NULL,
    differences TEXT NOT NULL,               -- JSON
    PRIMARY KEY (resource, write)
);
INSERT INTO "change" VALUES(4,5,'withheld','[]');
INSERT INTO "change" VALUES(3,6,'changed','[["题名", "乙", "乙二"]]');
INSERT INTO "change" VALUES(5,6,'removed','[]');
CREATE TABLE class_table (scheme TEXT PRIMARY KEY, text TEXT NOT NULL) WITHOUT ROWID;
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
INSERT INTO "decision" VALUES(3,0,'place','朝阳区','','110105','待定地名 Places',2,3);
CREATE TABLE earlier (write INTEGER, subject TEXT, key TEXT, json TEXT NOT NULL, PRIMARY KEY (write, subject, key));
INSERT INTO "earlier" VALUES(1,'source','1','{"id": 1, "path": "/archive/a.txt", "name": "a.txt", "turn": null, "holder": "某台", "mapping": "", "profile": "mine", "withheld": false, "digest": "8b5264f8f416f99f1dd28e9c61147bb427090d7b32dad7f6de5323114759092b", "fingerprint": "2964705599e5deb3f418d5b908af5f7fb6d3dceae196065b8a1a9db6e3b4e05b", "headers": "", "decides": false}');
INSERT INTO "earlier" VALUES(2,'source','2','{"id": 2, "path": "/archive/b.csv", "name": "b.csv", "turn": null, "holder": "", "mapping": "profile = \"nlc-video\"\n[columns]\nname = \"题名\"\ncode = \"标识符\"\nwhere = \"空间范围\"\nnote = \"\"\n", "profile": "nlc-video", "withheld": false, "digest": "816777a95b3d96fcbb723546093902d965405f5b2eb5cce8c04b2b73f5e7c27a", "fingerprint": "28855738872583560d2af19972edc2abbd8269dae98a6f0885e90d4b1b5e2500", "headers": "[[\"name\", \"code\", \"where\", \"note\"]]", "decides": false}');
INSERT INTO "earlier" VALUES(3,'source','3','{"id": 3, "path": "/archive/review.xlsx", "name": "review.xlsx", "turn": null, "holder": "", "mapping": "", "profile": "", "withheld": false, "digest": "a704608967502c293f4ef2cc4e4e9bc833cd0ae5478f490d0e3b8889c63b6e14", "fingerprint": "93afebecd1a48e4e684b3645f687fe917aec53dcbf335f9e58e5085b0cdca476", "headers": "", "decides": true}');
INSERT INTO "earlier" VALUES(3,'decisions','3','[]');
INSERT INTO "earlier" VALUES(4,'media','e7bb15fb6c3d472a31e6','null');
INSERT INTO "earlier" VALUES(4,'media','ddbf7164e61bccc87367','null');
INSERT INTO "earlier" VALUES(5,'withholding','4','[]');
INSERT INTO "earlier" VALUES(6,'source','2','{"id": 2, "path": "/archive/b.csv", "name": "b.csv", "turn": 2, "holder": "", "mapping": "profile = \"nlc-video\"\n[columns]\nname = \"题名\"\ncode = \"标识符\"\nwhere = \"空间范围\"\nnote = \"\"\n", "profile": "nlc-video", "withheld": 0, "digest": "790319bd436c8f476cb73df5deb393ec38c400ad414aa0443252a297db719b0e", "fingerprint": "ea3d5d654dd20722f9eba631cf6075d00ad9a580ac445dee6865dad248267ba6", "headers": "[[\"name\", \"code\", \"where\", \"note\"]]", "decides": 0}');
CREATE TABLE earlier_entry (
    write INTEGER NOT NULL,
    resource INTEGER NOT NULL,
    source INTEGER NOT NULL,
    position INTEGER NOT NULL,
    turn INTEGER NOT NULL,
    profile TEXT NOT NULL,
    body TEXT,
    UNIQUE (resource, source, write)
);
INSERT INTO "earlier_entry" VALUES(6,3,2,0,2,'nlc-video','["item",null,2,2,"",false,[["4.1","乙",2,1,"",[]],["4.10","N1",2,2,"",[]],["4.14.1","朝阳区",2,3,"",[]]],[],[]]');
INSERT INTO "earlier_entry" VALUES(6,5,2,2,2,'nlc-video','["item",null,4,4,"",false,[["4.1","丁",4,1,"",[]],["4.10","N3",4,2,"",[]]],[],[]]');
CREATE TABLE entry (
    source INTEGER NOT NULL,
    position INTEGER NOT NULL,
    resource INTEGER NOT NULL,
    top INTEGER NOT NULL,
    turn INTEGER NOT NULL DEFAULT 0,         -- when it last changed; a resource shows its entry with the highest
    profile TEXT NOT NULL,
    worldwide BLOB,
    named BLOB,
    content BLOB NOT NULL,
    wanted TEXT NOT NULL,
    body TEXT,
    UNIQUE (resource, source)
);
INSERT INTO "entry" VALUES(1,0,1,1,1,'mine',NULL,X'46A39C5BFF96C3B71838448E',X'63C97532D9EA062EE780771C','T','["program",null,1,0,"",false,[["6.1.1","甲",1,0,"",[]],["6.4.1","",2,0,"",[["6.4.1.1","某电视台",2,0,"",[]],["6.4.1.3","策划",3,0,"",[]]]],["6.11.1","00:00:04:00",4,0,"",[]],["6.11.2","00:00:00:00",5,0,"",[]],["6.11.3","彩色",6,0,"",[]],["6.11.10","PAL",7,0,"",[]],["6.12.2","T",8,0,"",[]],["99.1","内部",9,0,"",[]]],[["文件名","one.mpg",10,0],["关键帧","7",11,0]],[]]');
INSERT INTO "entry" VALUES(1,1,2,0,1,'mine',NULL,X'31487AF341C3B070C9C53F73',X'99BE4BB2BB81B35474D28D18','shot-1000','["shot",null,13,0,"",false,[["9.1.1","镜",14,0,"",[]],["9.5.1","00:00:01:00",15,0,"",[]],["9.5.2","00:00:01:00",16,0,"",[]]],[],[]]');
INSERT INTO "entry" VALUES(2,2,5,1,2,'nlc-video',NULL,X'681BE268FCB0735D0D332762',X'70073FA2F9F35FC564BC8D59','N3',NULL);
INSERT INTO "entry" VALUES(2,0,3,1,4,'nlc-video',NULL,X'880602A8DF01DD3155FEBF2E',X'B084BB6499B07C9CF860E9E4','N1','["item",null,2,2,"",false,[["4.1","乙二",2,1,"",[]],["4.10","N1",2,2,"",[]],["4.14.1","朝阳区",2,3,"",[]]],[],[]]');
INSERT INTO "entry" VALUES(2,1,4,1,2,'nlc-video',NULL,X'26B17BC0EA832B3D100CF6F3',X'A57C6010078466A2700BC62C','N2','["item",null,3,3,"",false,[["4.1","丙",3,1,"",[]],["4.10","N2",3,2,"",[]]],[],[]]');
CREATE TABLE facet (name TEXT NOT NULL, value TEXT NOT NULL, members BLOB NOT NULL, PRIMARY KEY (name, value));
CREATE TABLE finding (source INTEGER NOT NULL, resource INTEGER NOT NULL, severity TEXT NOT NULL, body TEXT NOT NULL);
CREATE TABLE former_base (id INTEGER PRIMARY KEY, base TEXT NOT NULL UNIQUE, write INTEGER NOT NULL, published BLOB NOT NULL);
CREATE TABLE graph_step (id INTEGER PRIMARY KEY, before TEXT NOT NULL, subjects BLOB NOT NULL);
CREATE TABLE kept_back (token TEXT PRIMARY KEY, slug TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO "kept_back" VALUES('e7bb15fb6c3d472a31e6','N2');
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
CREATE TABLE made (version TEXT PRIMARY KEY, frames TEXT NOT NULL);
INSERT INTO "made" VALUES('8cb45c3d9a5676d705065f30','[7, 37]');
CREATE TABLE media (
    token TEXT PRIMARY KEY,
    location TEXT NOT NULL UNIQUE,
    public INTEGER NOT NULL,
    mark TEXT NOT NULL,
    version TEXT NOT NULL,
    facts TEXT NOT NULL                      -- JSON
) WITHOUT ROWID;
INSERT INTO "media" VALUES('ddbf7164e61bccc87367','/archive/one.mpg',1,'9bd2aa2c77a54008b7435cc2','8cb45c3d9a5676d705065f30','["MPG", "video/mpeg", 4.0, 0.54, "00:00:00:00", false, ["MPEG Video 2", 192, 144, "25", 100, 1.333, "4:2:0", 8, [60512.0]], ["MPEG Audio 1 Layer 2", 2, false, 48000, 0, [256000.0], 1], false]');
INSERT INTO "media" VALUES('e7bb15fb6c3d472a31e6','https://example.org/n2.mp4',1,'','','');
CREATE TABLE media_use (
    token TEXT NOT NULL,
    root TEXT NOT NULL,
    public INTEGER NOT NULL,
    played INTEGER NOT NULL,
    frames TEXT NOT NULL,
    nodes TEXT NOT NULL,
    UNIQUE (root, token)
);
CREATE TABLE name (key TEXT, resource INTEGER, PRIMARY KEY (key, resource)) WITHOUT ROWID;
CREATE TABLE named (key BLOB, resource INTEGER, PRIMARY KEY (key, resource)) WITHOUT ROWID;
INSERT INTO "named" VALUES(X'26B17BC0EA832B3D100CF6F3',4);
INSERT INTO "named" VALUES(X'46A39C5BFF96C3B71838448E',1);
INSERT INTO "named" VALUES(X'681BE268FCB0735D0D332762',5);
INSERT INTO "named" VALUES(X'880602A8DF01DD3155FEBF2E',3);
INSERT INTO "named" VALUES(X'AB19105CA08BE3DFA85960CC',3);
CREATE TABLE notice (write INTEGER NOT NULL, detail TEXT NOT NULL);
INSERT INTO "notice" VALUES(3,'{"":"DECISIONS_READ","changed":"0","count":"1","file":"review.xlsx","gone":"0","new":"1"}');
INSERT INTO "notice" VALUES(5,'{"":"MEDIA_KEPT_BACK","file":"https://example.org/n2.mp4","slug":"N2"}');
CREATE TABLE profile (
    id TEXT PRIMARY KEY,
    tap TEXT NOT NULL,
    turtle TEXT NOT NULL,
    lost TEXT NOT NULL DEFAULT '{}'          -- JSON: what the clauses that only its earlier versions had meant
) WITHOUT ROWID;
INSERT INTO "profile" VALUES('mine','shapeID,clause,propertyLabel,propertyID,valueKind,rules,visibility
,,本台,,profile,extends=gyt,
program,99.1,密级,mine:secrecy,text,,internal
','@prefix mine: <https://example.org/mine#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
mine:secrecy a owl:DatatypeProperty .
','{}');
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
INSERT INTO "resource" VALUES(1,'T',NULL,NULL,1,4,1,NULL,0,0,X'63C97532D9EA062EE780771CE69F90E58FB00A69740A74E794B2','mine','program','甲',NULL,'it
t甲','level=program
profile=mine
role=https://w3id.org/bianmu/vocab/role/planner
e=6.1.1
e=6.11.1
e=6.11.10
e=6.11.2
e=6.11.3
e=6.12.2
e=6.4.1
e=6.4.1.1
e=6.4.1.3
i=99.1','jia',4000,1);
INSERT INTO "resource" VALUES(2,'T/shot-1000',1,NULL,1,4,1,NULL,0,0,X'99BE4BB2BB81B35474D28D18E69F90E58FB00A74E9959C','mine','shot','镜',NULL,'t镜','level=shot
profile=mine
e=9.1.1
e=9.5.1
e=9.5.2
e=9.6.1','jing',1000,1);
INSERT INTO "resource" VALUES(3,'N1',NULL,NULL,2,6,2,NULL,0,0,X'B084BB6499B07C9CF860E9E4696E310A74E4B999E4BA8C','nlc-video','item','乙二',NULL,'in1
t乙二','level=item
profile=nlc-video
area=https://w3id.org/bianmu/vocab/area/110000
area=https://w3id.org/bianmu/vocab/area/110105
area=https://w3id.org/bianmu/vocab/area/CN
e=4.1
e=4.10
e=4.14.1
e=4.8','yi er',0,1);
INSERT INTO "resource" VALUES(4,'N2',NULL,NULL,2,5,2,NULL,0,1,X'A57C6010078466A2700BC62C696E320A74E4B899','nlc-video','item','丙',NULL,'in2
t丙','level=item
profile=nlc-video
e=4.1
e=4.10
e=4.8','bing',0,1);
INSERT INTO "resource" VALUES(5,'N3',NULL,NULL,NULL,6,2,NULL,0,0,NULL,'nlc-video','item','丁',NULL,'in3
t丁','level=item
profile=nlc-video
e=4.1
e=4.10
e=4.8','ding',0,1);
CREATE TABLE same_work (key TEXT, one INTEGER, other INTEGER, PRIMARY KEY (key, one, other)) WITHOUT ROWID;
CREATE TABLE screening (
    resource INTEGER PRIMARY KEY,
    root TEXT NOT NULL,
    public TEXT NOT NULL,
    staff TEXT NOT NULL,
    remarks TEXT NOT NULL
);
CREATE TABLE setting (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO "setting" VALUES('base','https://example.org/av/');
INSERT INTO "setting" VALUES('graph','graph-e098928bcaf1');
INSERT INTO "setting" VALUES('home','/archive/catalog');
INSERT INTO "setting" VALUES('previous_graph','graph-487cabb217cb');
INSERT INTO "setting" VALUES('served','fcb46beb9e21f9fc3e0838947dec94c06f861bec2db10c1dbae18e2a8a23b185');
INSERT INTO "setting" VALUES('stamp','bd9f3ffc54b28edb5336a5d12f37ade6fa9e1cb9f3de1c9dea5cfca5b0642bc8');
INSERT INTO "setting" VALUES('turn','4');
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
    headers TEXT NOT NULL DEFAULT '',        -- JSON: its tables' header rows, if it has a mapping
    decides INTEGER NOT NULL DEFAULT 0       -- it is a review file, and has decisions in place of entries
);
INSERT INTO "source" VALUES(1,'/archive/a.txt','a.txt',1,'某台','','mine',0,'8b5264f8f416f99f1dd28e9c61147bb427090d7b32dad7f6de5323114759092b','2964705599e5deb3f418d5b908af5f7fb6d3dceae196065b8a1a9db6e3b4e05b','',0);
INSERT INTO "source" VALUES(2,'/archive/b.csv','b.csv',4,'','profile = "nlc-video"
[columns]
name = "题名"
code = "标识符"
where = "空间范围"
note = ""
','nlc-video',0,'790319bd436c8f476cb73df5deb393ec38c400ad414aa0443252a297db719b0e','ea3d5d654dd20722f9eba631cf6075d00ad9a580ac445dee6865dad248267ba6','[["name", "code", "where", "note"]]',0);
INSERT INTO "source" VALUES(3,'/archive/review.xlsx','review.xlsx',3,'','','',0,'a704608967502c293f4ef2cc4e4e9bc833cd0ae5478f490d0e3b8889c63b6e14','93afebecd1a48e4e684b3645f687fe917aec53dcbf335f9e58e5085b0cdca476','',1);
CREATE TABLE tally (
    profile TEXT,
    level TEXT,
    hidden INTEGER DEFAULT 0,
    records INTEGER NOT NULL,
    milliseconds INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (profile, level, hidden)
) WITHOUT ROWID;
CREATE TABLE want (key TEXT, node TEXT, PRIMARY KEY (key, node)) WITHOUT ROWID;
CREATE TABLE withholding (
    resource INTEGER,
    by_source INTEGER,
    by_resource INTEGER,
    PRIMARY KEY (resource, by_source, by_resource)
) WITHOUT ROWID;
INSERT INTO "withholding" VALUES(4,0,4);
CREATE TABLE work (resource INTEGER PRIMARY KEY, facts TEXT NOT NULL);
CREATE TABLE work_key (key TEXT, resource INTEGER, PRIMARY KEY (key, resource)) WITHOUT ROWID;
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
INSERT INTO "write" VALUES(1,'2026-12-20T05:23:03Z','load','a.txt',2,0,0,0,1,0,1);
INSERT INTO "write" VALUES(2,'2026-12-20T05:23:04Z','load','b.csv',3,0,0,2,2,0,1);
INSERT INTO "write" VALUES(3,'2026-12-20T05:23:04Z','load','review.xlsx',0,0,0,5,3,0,1);
INSERT INTO "write" VALUES(4,'2026-12-20T05:23:05Z','attach','one.mpg p.csv',0,0,0,5,4,0,1);
INSERT INTO "write" VALUES(5,'2026-12-20T05:23:05Z','withhold','resource/N2',0,1,0,4,4,0,1);
INSERT INTO "write" VALUES(6,'2026-12-20T05:23:06Z','load','b.csv',0,1,1,3,4,0,1);
CREATE INDEX source_turn ON source (turn);
CREATE INDEX source_path ON source (path);
CREATE INDEX resource_parent ON resource (parent) WHERE parent IS NOT NULL;
CREATE INDEX resource_hidden ON resource (id) WHERE hidden;
CREATE INDEX resource_unpublished ON resource (id) WHERE unpublished;
CREATE INDEX entry_source ON entry (source, position);
CREATE INDEX entry_worldwide ON entry (worldwide) WHERE top AND worldwide IS NOT NULL;
CREATE INDEX entry_content ON entry (content) WHERE top;
CREATE INDEX media_version ON media (version);
CREATE INDEX earlier_entry_write ON earlier_entry (write);
CREATE INDEX change_write ON change (write);
CREATE INDEX notice_write ON notice (write);
CREATE INDEX finding_source ON finding (source, resource);
CREATE INDEX link_resource ON link (resource);
CREATE INDEX link_target ON link (target) WHERE target IS NOT NULL;
CREATE INDEX link_node ON link (node, target);
CREATE INDEX link_part_of ON link (resource) WHERE property = 'https://w3id.org/bianmu/ontology#partOf';
CREATE INDEX link_new ON link (id) WHERE state = 'new';
CREATE INDEX adoption_item ON adoption (item);
CREATE INDEX same_work_one ON same_work (one, other);
CREATE INDEX same_work_other ON same_work (other);
CREATE INDEX screening_root ON screening (root);
CREATE INDEX screening_remarked ON screening (resource) WHERE remarks != '';
CREATE INDEX media_use_token ON media_use (token);
CREATE VIRTUAL TABLE search USING fts5 (
    title, names, body, title_pinyin, name_pinyin, captions, staff_captions, tokenize = 'ascii', columnsize = 0
);
INSERT INTO search (search, rank) VALUES ('automerge', 16), ('crisismerge', 32);
COMMIT;
