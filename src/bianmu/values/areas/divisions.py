"""China's divisions as GB/T 2260 has listed them since 1980, and what each former one has become."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from bianmu.model.datafiles import word_lists
from bianmu.model.folding import simplified

NOW = 9999
COUNTRY, PROVINCE, PREFECTURE, COUNTY = range(4)  # the ranks, from the widest
_PROVINCE_LINE = re.compile(r"(\d\d) ")
_DIVISION = re.compile(r' +(\d{4}) county="(.*)"')
_DATED_NAME = re.compile(r"(?:\[(\d*)-(\d*)\])?(.*)")


class Division(NamedTuple):
    """One name that a code has had. Codes are given out again: 511400 was 涪陵市, and is 眉山市."""

    code: str
    name: str
    stem: str  # folded, and without its peoples and its suffix unless that leaves one character
    first: int
    last: int

    @property
    def is_district(self) -> bool:
        return self.name.endswith("区") and rank(self.code) == COUNTY


def rank(code: str) -> int:
    if not code.isdigit():
        return COUNTRY
    if code.endswith("0000"):
        return PROVINCE
    return PREFECTURE if code.endswith("00") else COUNTY


@cache
def _name_parts() -> re.Pattern[str]:
    words = word_lists("areas")
    peoples = f"(?:(?:{'|'.join(words['peoples'].split())})族?)*"
    return re.compile(f"(..+?)(?:{peoples}(?=自治)|{peoples}族)?(?:{'|'.join(words['suffixes'])})")


def _stem(name: str) -> str:
    parts = _name_parts().fullmatch(name)
    return parts[1] if parts else name


def _listed() -> Iterator[Division]:
    """From python-stdnum's table. Its own reader looks up one code at a time, and is slow to start."""
    headings = word_lists("areas")["headings"]
    superseded = word_lists("areas")["superseded"]
    province = ""
    for line in files("stdnum").joinpath("cn/loc.dat").read_text("utf-8").splitlines():
        if start := _PROVINCE_LINE.match(line):
            province = start[1]
        elif (division := _DIVISION.match(line)) and province + division[1] not in superseded:
            for first, last, name in _DATED_NAME.findall(division[2].replace(",", "\n")):
                name = simplified(name) if name.endswith(("區", "會")) else name
                if name and name not in headings:
                    stem = _stem(simplified(name))
                    yield Division(province + division[1], name, stem, int(first or 0), int(last or NOW))


class Divisions:
    def __init__(self) -> None:
        self.all = list(_listed())
        self.by_code: dict[str, list[Division]] = defaultdict(list)  # the earliest first
        self.by_stem: dict[str, list[Division]] = defaultdict(list)
        for division in self.all:
            self.by_code[division.code].append(division)
            self.by_stem[division.stem].append(division)

    def parents(self, division: Division) -> list[Division]:
        """What it lay directly in, the latest last. None for a province."""
        if rank(division.code) == PROVINCE:
            return []
        prefectures = self.by_code.get(division.code[:4] + "00", []) if rank(division.code) == COUNTY else []
        at_the_time = [one for one in prefectures if one.first <= division.last and division.first <= one.last]
        return at_the_time or self.by_code[division.code[:2] + "0000"]

    def _may_follow(self, old: Division, new: Division) -> bool:
        provinces = (old.code[:2], word_lists("areas")["split_from"].get(old.code[:2]))
        if new.code[:2] not in provinces or (new.last, new.first) <= (old.last, old.first):
            return False
        if (
            old.name.endswith("地区") and rank(new.code) == PREFECTURE
        ):  # it may have joined a city that was there already
            return new.first <= old.last + 1
        if old.is_district and new.is_district and old.code != new.code:  # many cities have a 郊区
            return 0 <= new.first - old.last <= 1 and self.parents(old)[-1].stem == self.parents(new)[-1].stem
        if new.name == old.name and rank(new.code) <= rank(old.code):  # it may have been restored years later
            return new.first >= old.last
        has_left_its_province = old.code[:2] != new.code[:2]  # as 涪陵市 did, to become a district
        return 0 <= new.first - old.last <= 1 and (rank(new.code) <= rank(old.code) or has_left_its_province)

    def _successor(self, old: Division) -> Division | None:
        """The list doesn't say. It is what took the name as the old one ended, or else what took the code."""
        if old.last == NOW:
            return None
        namesakes = [new for new in self.by_stem[old.stem] if self._may_follow(old, new)]
        if namesakes:
            return min(
                namesakes,
                key=lambda new: (new.first > old.last + 1, new.code != old.code, new.name != old.name, -rank(new.code)),
            )
        renamed = [new for new in self.by_code[old.code] if new.last > old.last and 0 <= new.first - old.last <= 1]
        return renamed[0] if renamed else None

    def latest(self, division: Division) -> Division:
        """The last of its successors, which may itself be no more."""
        while successor := self._successor(division):
            division = successor
        return division

    def code_now(self, division: Division) -> str | None:
        """That of its latest successor, unless that code has since been given to something else."""
        latest = self.latest(division)
        return latest.code if self.by_code[latest.code][-1] == latest else None

    def home(self, division: Division) -> str:
        """The code of what it is now, or else of what it lay in."""
        return self.code_now(division) or self.home(self.parents(self.latest(division))[-1])


@cache
def divisions() -> Divisions:
    return Divisions()
