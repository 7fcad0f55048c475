-- A catalogue as format 1 stores it, without its graph folder or index rows. Never regenerate it.
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE class_table (scheme TEXT PRIMARY KEY, text TEXT NOT NULL) WITHOUT ROWID;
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
INSERT INTO "entry" VALUES(1,0,1,1,'mine',NULL,X'46A39C5BFF96C3B71838448E',X'21613A56277BAF07FD9BCAB5','T',X'B1CC9B92BEB90C39E9576588','["program",null,1,0,"",false,[["6.1.1","甲",2,0,"",[]],["6.4.1","",3,0,"",[["6.4.1.1","某电视台",3,0,"",[]],["6.4.1.3","策划",4,0,"",[]]]],["6.11.1","00:30:00:00",5,0,"",[]],["6.11.2","00:00:00:00",6,0,"",[]],["6.11.3","彩色",7,0,"",[]],["6.11.10","PAL",8,0,"",[]],["6.12.2","T",9,0,"",[]],["6.3.90","内部",10,0,"",[]],["6.15.4","N1",11,0,"",[]]],[["备注","自加",12,0]],[]]');
INSERT INTO "entry" VALUES(1,1,2,0,'mine',NULL,X'FE5EA15488114E40007AD127',X'CA5C6BB69B45FDEFC3095455','shot-60000',X'76328EACBF98A3EED80382A9','["shot",null,14,0,"",false,[["9.1.1","镜",15,0,"",[]],["9.5.1","00:00:10:00",16,0,"",[]],["9.5.2","1500",17,0,"",[]]],[],[]]');
INSERT INTO "entry" VALUES(1,2,3,1,'mine',NULL,X'7752F2AC9440ECC7820DEC7A',X'A5DE47E766E0F4C40CE5EEC9','T',X'66ECA8751B141C5AF2542230','["program",null,19,0,"",false,[["6.1.1","乙",20,0,"",[]],["6.4.1","",21,0,"",[["6.4.1.1","某电视台",21,0,"",[]],["6.4.1.3","策划",22,0,"",[]]]],["6.11.1","00:30:00:00",23,0,"",[]],["6.11.2","00:00:00:00",24,0,"",[]],["6.11.3","彩色",25,0,"",[]],["6.11.10","PAL",26,0,"",[]],["6.12.2","T",27,0,"",[]]],[],[]]');
INSERT INTO "entry" VALUES(2,0,4,1,'nlc-video',NULL,X'11A17F88DB098D60F27484A0',X'3F2FBD74EEFA82B42D4AB4F1','N1',X'051F7276F535282203B981D5','["item",null,1,0,"",false,[["4.1","丙",3,0,"",[]],["4.10","N1",4,0,"",[]],["4.4.1","旧",5,0,"",[]]],[],[]]');
INSERT INTO "entry" VALUES(3,0,5,1,'nlc-video',NULL,X'A6A4AC163A9D488FFFB05BDE',X'AC9DBF155FBCE673DA9A409E','N2',X'A5B0B98346BBDFEE91B16F45',NULL);
INSERT INTO "entry" VALUES(4,0,4,1,'nlc-video',NULL,X'11A17F88DB098D60F27484A0',X'68914F8DBD1A8432AB3A52FA','N1',X'051F7276F535282203B981D5','["item",null,2,2,"",false,[["4.1","丙",2,1,"",[]],["4.10","N1",2,2,"",[]],["4.4.1","新",2,3,"",[]]],[],[]]');
CREATE TABLE finding (source INTEGER NOT NULL, resource INTEGER NOT NULL, severity TEXT NOT NULL, body TEXT NOT NULL);
INSERT INTO "finding" VALUES(1,1,'info','["info","unknown-element","备注",null,"甲",12,null,null,null,"自加",1,null,null]');
INSERT INTO "finding" VALUES(1,2,'info','["info","interpreted","入点","9.5.2","镜",17,null,null,null,"1500",1,["a bare number is read as a count of frames","纯数字按帧数解读"],null]');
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
INSERT INTO "link" VALUES(1,1,'https://w3id.org/bianmu/ontology#references','6.15.4','N1','https://w3id.org/bianmu/ontology#Mention','resource/mention/8b6b8aab51c90c4f5856','made',4);
CREATE TABLE name (key TEXT, resource INTEGER, PRIMARY KEY (key, resource)) WITHOUT ROWID;
INSERT INTO "name" VALUES('in1',4);
INSERT INTO "name" VALUES('it',1);
INSERT INTO "name" VALUES('it',3);
INSERT INTO "name" VALUES('t丙',4);
INSERT INTO "name" VALUES('t乙',3);
INSERT INTO "name" VALUES('t甲',1);
INSERT INTO "name" VALUES('t镜',2);
CREATE TABLE named (key BLOB, resource INTEGER, PRIMARY KEY (key, resource)) WITHOUT ROWID;
INSERT INTO "named" VALUES(X'11A17F88DB098D60F27484A0',4);
INSERT INTO "named" VALUES(X'46A39C5BFF96C3B71838448E',1);
INSERT INTO "named" VALUES(X'7752F2AC9440ECC7820DEC7A',3);
INSERT INTO "named" VALUES(X'A6A4AC163A9D488FFFB05BDE',5);
CREATE TABLE profile (id TEXT PRIMARY KEY, tap TEXT NOT NULL, turtle TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO "profile" VALUES('mine','shapeID,clause,propertyLabel,propertyID,valueKind,rules,visibility
mine,,本台细则,,profile,extends=gyt,
program,6.3.90,密级,my:secrecy,text,,internal
','@prefix my: <https://example.org/mine#> .
my:secrecy a <http://www.w3.org/2002/07/owl#DatatypeProperty> .
');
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
INSERT INTO "resource" VALUES(1,'T',NULL,NULL,1,2,X'21613A56277BAF07FD9BCAB5E69F90E58FB00A69740A74E794B2','mine','program','甲',NULL,'it
t甲','level=program
profile=mine
role=https://w3id.org/bianmu/vocab/role/planner');
INSERT INTO "resource" VALUES(2,'T/shot-60000',1,NULL,1,1,X'CA5C6BB69B45FDEFC3095455E69F90E58FB00A74E9959C','mine','shot','镜',NULL,'t镜','level=shot
profile=mine');
INSERT INTO "resource" VALUES(3,'T-2',NULL,1,1,1,X'A5DE47E766E0F4C40CE5EEC9E69F90E58FB00A69740A74E4B999','mine','program','乙',NULL,'it
t乙','level=program
profile=mine
role=https://w3id.org/bianmu/vocab/role/planner');
INSERT INTO "resource" VALUES(4,'N1',NULL,NULL,4,3,X'68914F8DBD1A8432AB3A52FA0A696E310A74E4B899','nlc-video','item','丙',NULL,'in1
t丙','level=item
profile=nlc-video');
INSERT INTO "resource" VALUES(5,'N2',NULL,NULL,NULL,4,NULL,'nlc-video','item','丁',NULL,'in2
t丁','level=item
profile=nlc-video');
CREATE VIRTUAL TABLE search USING fts5 (title, body, facets, tokenize = 'ascii');
CREATE TABLE setting (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO "setting" VALUES('base','https://example.org/av/');
INSERT INTO "setting" VALUES('graph','graph-d667d6fd0c74');
INSERT INTO "setting" VALUES('previous_graph','graph-584ab20e87ea');
INSERT INTO "setting" VALUES('stamp','e3f660a0d98c02691e8ba299');
CREATE TABLE source (
    id INTEGER PRIMARY KEY,
    path TEXT NOT NULL UNIQUE,  -- resolved
    name TEXT NOT NULL,         -- as it was given
    turn INTEGER,               -- later loads have higher numbers; NULL once removed
    holder TEXT NOT NULL,
    mapping TEXT NOT NULL
);
INSERT INTO "source" VALUES(1,'/archive/a.txt','a.txt',1,'某台','');
INSERT INTO "source" VALUES(2,'/archive/b.txt','b.txt',2,'','');
INSERT INTO "source" VALUES(3,'/archive/gone.txt','gone.txt',NULL,'','');
INSERT INTO "source" VALUES(4,'/archive/c.csv','c.csv',4,'','profile = "nlc-video"
[columns]
name = "题名"
code = "标识符"
text = "摘要"
');
CREATE TABLE tally (profile TEXT, level TEXT, records INTEGER NOT NULL, PRIMARY KEY (profile, level)) WITHOUT ROWID;
INSERT INTO "tally" VALUES('mine','program',2);
INSERT INTO "tally" VALUES('mine','shot',1);
INSERT INTO "tally" VALUES('nlc-video','item',1);
CREATE TABLE want (key TEXT, node TEXT, PRIMARY KEY (key, node)) WITHOUT ROWID;
INSERT INTO "want" VALUES('in1','resource/mention/8b6b8aab51c90c4f5856');
INSERT INTO "want" VALUES('tn1','resource/mention/8b6b8aab51c90c4f5856');
CREATE TABLE write (id INTEGER PRIMARY KEY, time TEXT NOT NULL);
INSERT INTO "write" VALUES(1,'2026-12-18T21:46:17Z');
INSERT INTO "write" VALUES(2,'2026-12-18T21:46:17Z');
INSERT INTO "write" VALUES(3,'2026-12-18T21:46:18Z');
INSERT INTO "write" VALUES(4,'2026-12-18T21:46:18Z');
CREATE INDEX source_turn ON source (turn);
CREATE INDEX resource_parent ON resource (parent) WHERE parent IS NOT NULL;
CREATE INDEX entry_source ON entry (source, position);
CREATE INDEX entry_worldwide ON entry (worldwide) WHERE top AND worldwide IS NOT NULL;
CREATE INDEX entry_content ON entry (content) WHERE top;
CREATE INDEX finding_source ON finding (source, resource);
CREATE INDEX link_resource ON link (resource);
CREATE INDEX link_target ON link (target) WHERE target IS NOT NULL;
CREATE INDEX link_node ON link (node, target);
CREATE INDEX link_new ON link (id) WHERE state = 'new';
COMMIT;
