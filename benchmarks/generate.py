"""Seeded GY/T catalogues that look like a broadcaster's: all levels, skewed names, series, relations, 1% faulty.

The first N records are the same whatever the size, so one question has one answer in catalogues of any size.
"""

import itertools
import random
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter


def _characters() -> list[str]:
    """The 3,755 common ones of GB 2312, in a fixed random order that stands for their rank by frequency."""
    codes = [bytes((row, cell)) for row in range(0xB0, 0xD8) for cell in range(0xA1, 0xFF)]
    characters = [code.decode("gb2312") for code in codes[:3755]]
    random.Random(0).shuffle(characters)
    return characters


CHARACTERS = _characters()
# As in Chinese prose, the commonest is about 4% of the text, and the first thousand are about 80%.
CUMULATIVE_WEIGHTS = list(itertools.accumulate(1 / (rank + 3) for rank in range(len(CHARACTERS))))
COMMON_WORD = CHARACTERS[0]
SURNAMES = "王李张刘陈杨黄赵吴周徐孙马朱胡郭何高林罗"
ROLES = ["记者", "摄像", "编辑", "导演", "主持人", "撰稿", "制片人", "解说"]
CLASSES = ["J1613", "J3825", "S2619", "F1613", "A1665 (65)", "N1651+06", "T3412", "R2215", "P36", "G1641"]
RARE_PERSON = "欧阳独一"  # credited on the first five programmes only
FIRST_SERIES = "基准系列"
LANGUAGES = ["汉语"] * 16 + ["粤语", "英语", "藏语", "蒙古语"]
CARRIERS = ["Betacam SP", "Digital Betacam", "U-matic", "DVD"]
FAMOUS_PLACE = "伊瓜苏瀑布"
PLACES = [
    "四川省绵阳市",
    "北京",
    "四川省阿坝州汶川县",
    "英国伦敦",
    "中国香港",
    "广东省广州市",
    "襄樊市",
    "朝阳区",
    "云南大理",
]
COMMON_KEYWORD = "改革开放"

Node = tuple[str, "str | list[Node]"]
LABELS = {
    "Program": "节目",
    "Sequence": "片段",
    "Scene": "场景",
    "Shot": "镜头",
}


class Generator:
    def __init__(self, seed: int = 1) -> None:
        self.random = random.Random(seed)
        self.count = 0
        self.programmes = 0
        self.titles: list[str] = []

    def words(self, length: int) -> str:
        return "".join(self.random.choices(CHARACTERS, cum_weights=CUMULATIVE_WEIGHTS, k=length))

    def skewed(self, length: int, prefix: str = "") -> str:
        """A word from a long-tailed vocabulary: a few are everywhere, and most are rare."""
        rank = int(50_000 ** self.random.random())
        characters = (
            CHARACTERS[(rank * 31 + 7 * i + rank // len(CHARACTERS) ** i) % len(CHARACTERS)] for i in range(length)
        )
        return (prefix[rank % len(prefix)] if prefix else "") + "".join(characters)

    def date(self) -> str:
        return f"{self.random.randint(1985, 2024)}-{self.random.randint(1, 12):02}-{self.random.randint(1, 28):02}"

    def credit(self, kind: str, name: str = "") -> Node:
        parts: list[Node] = [(f"Nameof{kind}", name or self.skewed(2, SURNAMES)), ("Role", self.random.choice(ROLES))]
        return f"Descriptionof{kind}", parts

    def common(self, title: list[Node], described: list[Node], subject: list[Node], words: int) -> list[Node]:
        self.count += 1
        if self.random.random() < 0.005:
            title = title[1:]
        keywords: list[Node] = [("Keyword", word) for word in dict.fromkeys(self.skewed(2) for _ in range(3))]
        abstract: Node = ("DescriptionofContent", "，".join(self.words(10) for _ in range(words // 10)) + "。")
        return [("Title", title), ("Subject", subject + keywords), ("Description", [abstract, *described])]

    def span(self, start: int, length: int, *more: Node) -> Node:
        def code(frames: int) -> str:
            return f"{frames // 90000:02}:{frames // 1500 % 60:02}:{frames // 25 % 60:02}:{frames % 25:02}"

        duration = "00:00:10:25" if self.random.random() < 0.005 else code(length)
        return "Format", [("Duration", duration), ("StartingPoint", code(start)), *more]

    def parts(self, make, start: int, length: int, most: int) -> list[Node]:
        cuts = sorted(self.random.sample(range(start, start + length), self.random.randint(0, most) + 1))
        return [make(first, last - first) for first, last in itertools.pairwise(cuts) if last - first > 10]

    def shot(self, start: int, length: int) -> Node:
        described: list[Node] = [
            ("ShootingPlace", FAMOUS_PLACE if self.random.random() < 0.01 else self.skewed(3)),
            ("CameraMotion", self.random.choice(["固定", "固定", "推", "摇", "航拍"])),
            ("SceneRange", self.random.choice(["全景", "中景", "近景", "特写"])),
        ]
        return "Shot", [*self.common([("ShotTitle", self.words(6))], described, [], 10), self.span(start, length)]

    def scene(self, start: int, length: int) -> Node:
        own = self.common([("SceneTitle", self.words(6))], [("NaturalSound", "有")], [], 20)
        return "Scene", [*own, self.span(start, length), *self.parts(self.shot, start, length, 3)]

    def sequence(self, start: int, length: int) -> Node:
        own = self.common([("ProperTitle", self.words(10))], [("DateofEvent", self.date())], [], 40)
        own += [("Creator", [self.credit("Creator")]), self.span(start, length)]
        return "Sequence", [*own, *self.parts(self.scene, start, length, 2)]

    def occasional(self, number: int) -> list[Node]:
        """What only some programmes have."""
        if number % 5 == 1:
            target = f"P{number - 1:08}" if number < 20 else self.random.choice(self.titles[-1000:-1])
            return [("Relation", [("IsVersionof" if number % 10 == 1 else "References", target)])]
        if number % 100 == 22:
            return [("Relation", [("Replaces", f"P{number - 1:08}")])]
        if number % 100 == 42:
            return [("Relation", [("References", self.words(9))])]  # which no record has as its title
        if number % 10 == 3:
            start = self.random.randint(1900, 2000)
            years: list[Node] = [("YearofStart", str(start)), ("YearofEnd", str(start + self.random.randint(0, 10)))]
            return [("Coverage", [("YearsCovered", years)])]
        if number % 10 in (5, 7, 8):
            return [("Coverage", [("Spatial", PLACES[number // 10 % len(PLACES)])])]
        if number % 10 == 9:
            licence: list[Node] = [
                ("NameofAuthorizedUser", self.skewed(2) + "电视台"),
                ("AuthorizedDateofStart", self.date()),
                ("AuthorizedDeadline", "10年"),
            ]
            return [("Copyright", [("DescriptionofAuthorizedUse", licence)])]
        return []

    def programme(self) -> Node:
        number, length = self.programmes, self.random.randint(15_000, 90_000)
        self.programmes += 1
        self.titles.append(self.words(8))
        if number % 20 == 18:  # a namesake of the last, with which it must be compared
            self.titles[-1] = self.titles[-2]
        title: list[Node] = [("ProperTitle", self.titles[-1])]
        if number // 20 % 2 == 0:
            series = f"系列{number // 20}" if number >= 20 else FIRST_SERIES
            episodes: list[Node] = [("TotalNumberOfEpisodes", "22"), ("EpisodesNumber", str(number % 20 + 1))]
            title.append(("Series", [("SeriesTitle", series), *episodes]))
        classed: Node = (
            "Class",
            [("Classification", "广播电视节目资料分类法"), ("ClassNumber", self.random.choice(CLASSES))],
        )
        subject: list[Node] = [classed, ("Keyword", COMMON_KEYWORD)] if number % 10 == 4 else [classed]
        described: list[Node] = [("VersionDescription", "播出版")]
        if number % 50 == 7:
            described.append(("Awards", [("NameofAwards", self.skewed(3) + "奖"), ("DateofAwards", self.date())]))
        own = self.common(title, described, subject, 80)
        channel: list[Node] = [("AudioChannelNumber", "1"), ("AudioChannelLanguage", self.random.choice(LANGUAGES))]
        technical: list[Node] = [
            ("Color", "彩色"),
            ("PhysicalMediaType", self.random.choice(CARRIERS)),
            ("System", "PAL"),
        ]
        own += [
            ("Creator", [self.credit("Creator", RARE_PERSON if number < 5 else "")]),
            ("Contributor", [self.credit("Contributor") for _ in range(2)]),
            ("Language", [("AudioChannel", channel)]),
            ("Date", [("DateofDebut", self.date())]),
            self.span(0, length, *technical),
            ("Identifier", [("RelationsID", f"P{number:08}")]),
        ]
        own += self.occasional(number)
        return "Program", [*own, *self.parts(self.sequence, 0, length, 5)]

    def until(self, records: int) -> Iterator[Node]:
        while self.count < records:
            yield self.programme()


def _xml(node: Node) -> str:
    tag, content = node
    return f"<{tag}>{content if isinstance(content, str) else ''.join(map(_xml, content))}</{tag}>\n"


def write_xml(path: Path, programmes: Iterator[Node]) -> None:
    with path.open("w", encoding="utf-8") as out:
        out.write('<?xml version="1.0" encoding="UTF-8"?>\n<Catalogue>\n')
        out.writelines(map(_xml, programmes))
        out.write("</Catalogue>\n")


def write_folder(folder: Path, records: int, per_file: int = 500) -> None:
    folder.mkdir(parents=True)
    generator = Generator()
    for number, size in enumerate(range(per_file, records + 1, per_file)):
        write_xml(folder / f"{number:05}.xml", generator.until(size))


def _cells(content: list[Node], prefix: str, row: dict[str, str]) -> None:
    for tag, inner in content:
        if isinstance(inner, str):
            header = "ProperTitle" if tag in ("SceneTitle", "ShotTitle") else prefix + tag if tag == "Role" else tag
            header = "Language." + tag if tag == "AudioChannelNumber" else header
            row[header] = f"{row[header]}；{inner}" if header in row else inner
        elif tag not in LABELS:
            _cells(inner, tag + "." if tag in ("Creator", "Contributor") else prefix, row)


def _rows(node: Node) -> Iterator[dict[str, str]]:
    tag, content = node
    assert isinstance(content, list)
    row = {"层次": LABELS[tag]}
    _cells(content, "", row)
    yield row
    for child in content:
        if child[0] in LABELS:
            yield from _rows(child)


def write_sheet(path: Path, records: int) -> None:
    headers = list(dict.fromkeys(header for node in Generator().until(500) for row in _rows(node) for header in row))
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, headers)
        for number, row in enumerate((row for node in Generator().until(records) for row in _rows(node)), 1):
            sheet.write_row(number, 0, [row.get(header) for header in headers])
