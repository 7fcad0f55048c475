"""An archive's own files, as its cataloguers edit them. It knows which record each row truly is.

No two records ever have one title, date and description together, so those three tell whose a published record is.
"""

import copy
import csv
import datetime
import itertools
from dataclasses import dataclass, field
from pathlib import Path

BULLETINS = ("新闻联播", "焦点访谈")
SYLLABLES = "山河湖海风花雪月春秋冬夏金石竹木"
PHONE = "机密电话"  # the secret word of the column that the mapping leaves out
MAPPING = 'profile = "gyt"\n[columns]\n"关键词" = ""\n"序号" = ""\n'
NUMBERED = 'profile = "gyt"\nid = "序号"\nnamespace = "馆:"\n[columns]\n"关键词" = ""\n'


@dataclass
class Record:
    who: int
    title: str
    mark: str  # a programme's date, or a shot's start
    text: str
    number: int = 0
    iri: str = ""
    shots: list = field(default_factory=list)

    @property
    def word(self):
        """A word that only this record has, and that is secret while the record is."""
        return f"暗号{self.who}号"

    @property
    def family(self):
        return [self, *self.shots]


@dataclass
class File:
    path: Path
    records: list
    is_numbered: bool = False  # its mapping has a namespace
    phone_header: str = "关键词"
    lacks: str = ""  # a header
    withheld: set | None = None  # if it is withheld, all who have been in it since

    def rows(self):
        for record in self.records:
            yield {
                "层次": "节目",
                "序号": record.number,
                "正题名": record.title,
                "首播日期": record.mark,
                "内容描述": record.text,
                "创建者名称": record.word,
                "系列题名": f"系列{record.who % 2}",
                "参考": BULLETINS[record.who % 2],
                "制式": "PAL",
                self.phone_header: PHONE,
                "记录号": record.iri,
            }
            for shot in record.shots:
                yield {
                    "层次": "镜头",
                    "镜头名": shot.title,
                    "入点": shot.mark,
                    "实长": "00:00:01:00",
                    "内容描述": f"{shot.text}{shot.word}",
                    "记录号": shot.iri,
                }

    def save(self):
        headers = "规范 层次 序号 正题名 镜头名 首播日期 入点 实长 内容描述 创建者名称 系列题名 参考 制式".split()
        headers = [header for header in (*headers, self.phone_header, "记录号") if header != self.lacks]
        self.path.parent.mkdir(exist_ok=True)
        with self.path.open("w", encoding="utf-8", newline="") as out:
            writer = csv.DictWriter(out, headers, extrasaction="ignore")
            writer.writeheader()
            writer.writerows(row | {"规范": "gyt"} for row in self.rows())


class Archive:
    """Each edit returns those who may have to get a new IRI for it."""

    def __init__(self, folder):
        self.folder = folder
        self.files = []
        self.who_says = {}
        self._numbers = itertools.count(1)

    def new_path(self):
        return self.folder / f"{next(self._numbers) * 7919 % 1000}.csv"

    def new_title(self):
        number = next(self._numbers) * 1237
        return "".join(SYLLABLES[number // 16**place % 16] for place in range(3)) + "记"

    def new_date(self):
        return (datetime.date(2001, 1, 1) + datetime.timedelta(days=400 * next(self._numbers) % 7001)).isoformat()

    def new_text(self):
        return f"第{next(self._numbers)}稿"

    def new_record(self, title=None):
        numbers = [record.number for file in self.files for record in file.records]
        number = max(numbers, default=0) + 1
        return Record(next(self._numbers), title or self.new_title(), self.new_date(), self.new_text(), number)

    def new_shot(self):
        who = next(self._numbers)
        return Record(who, self.new_title(), f"00:{who // 60:02}:{who % 60:02}:00", self.new_text())

    def add_file(self, titles, **options):
        self.files.append(file := File(self.new_path(), [], **options))
        for title in titles:
            file.records.append(self.new_record(title))
        file.records[0].shots += [self.new_shot(), self.new_shot()]
        return file

    def add_copy(self, file):
        self.files.append(twin := copy.deepcopy(file))
        twin.path = self.new_path()
        return twin

    def everyone(self):
        return {member.who for file in self.files for record in file.records for member in record.family}

    def note(self, records):
        for record in records:
            said = [((record.title, record.mark, record.text), record.who)]
            said += [((shot.title, shot.mark, shot.text + shot.word), shot.who) for shot in record.shots]
            for key, who in said:
                assert self.who_says.setdefault(key, who) == who

    def save(self):
        for file in self.files:
            self.note(file.records)
            file.save()
            if file.withheld is not None:
                file.withheld.update(member.who for record in file.records for member in record.family)

    # Edits that leave no doubt

    def rewrite_summary(self, file, record, chance):
        record.text = self.new_text()
        return []

    def sort(self, file, record, chance):
        chance.shuffle(file.records)
        return []

    def insert(self, file, record, chance):
        file.records.insert(chance.randrange(len(file.records)), self.new_record(chance.choice([*BULLETINS, None])))
        return []

    def delete(self, file, record, chance):
        if len(file.records) > 3:
            file.records.remove(record)
        return []

    def replace(self, file, record, chance):
        """With a new record that has its date, a stock description, and perhaps a title one character apart."""
        new = self.new_record(chance.choice([None, record.title[:-1] + chance.choice("东西南北")]))
        if all(title != new.title for title, _, _ in self.who_says):
            new.mark, new.text = record.mark, record.text
            file.records[file.records.index(record)] = new
        return []

    def describe_with_stock_phrase(self, file, record, chance):
        record.text = "暂无简介"
        return []

    def cut_shot(self, file, record, chance):
        record.shots.append(self.new_shot())
        return []

    def delete_shot(self, file, record, chance):
        del record.shots[:1]
        return []

    def renumber(self, file, record, chance):
        file.records.insert(0, file.records.pop())
        self.delete(file, file.records[1], chance)
        for number, kept in enumerate(file.records, 1):
            kept.number = number
        return []

    def rename_phone_header(self, file, record, chance):
        file.phone_header = chance.choice(["主题人物", "栏目名称"])
        return []

    # Edits that leave a doubt, unless the row has an id

    def add_subtitles(self, file, record, chance):
        for edited in file.records:
            edited.title += "：修复版"
            edited.text = self.new_text()
        return [member for edited in file.records for member in edited.family]

    def correct_years(self, file, record, chance):
        for edited in file.records:
            edited.mark = self.new_date()
        return [member for edited in file.records for member in edited.family]

    def reword_shot(self, file, record, chance):
        shots = [shot for owner in file.records for shot in owner.shots][:1]
        for shot in shots:
            shot.title, shot.text, shot.mark = self.new_title(), self.new_text(), shot.mark[:-2] + "05"
        return shots

    def move_row(self, file, record, chance):
        others = [other for other in self.files if all(kept.who != record.who for kept in other.records)]
        if len(file.records) < 4 or not others:
            return []
        record.number = self.new_record().number
        file.records.remove(record)
        chance.choice(others).records.append(record)
        record.mark, record.text = self.new_date(), self.new_text()
        return record.family


SURE = "rewrite_summary sort insert delete replace describe_with_stock_phrase cut_shot delete_shot".split()
EDITS = [*SURE, *"renumber rename_phone_header add_subtitles correct_years reword_shot move_row".split()]
