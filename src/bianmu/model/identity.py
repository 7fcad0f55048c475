"""Why a record keeps an IRI, and why it may not. docs/identity.md gives the rules."""

import re
from enum import Enum

from bianmu.model.text import Text

RECORD_IRI = re.compile(r"(?P<base>https?://\S+[/#])resource/(?P<slug>[A-Za-z0-9_/-]+)")


class Reason(Enum):
    """Why an incoming record is an earlier one. The first four are facts, and the rest are guesses."""

    def __init__(self, en: str, zh: str) -> None:
        self.wording = Text(en, zh)

    STATED = "its 记录号 or a review names the IRI", "记录号或审定指明了该 IRI"
    GLOBAL_ID = "it has the same global id", "全局标识相同"
    UNCHANGED = "it is unchanged", "内容未变"
    EARLIER_VERSION = "it says just what that record once said", "与该记录以前的内容完全相同"
    IDENTIFIER = "it has the same identifier or time codes, and little else differs", "标识符或时码相同，其余变化不大"
    DESCRIPTION = "it has the same description or segments, as no other record has", "描述或下层记录相同，且为其独有"
    TITLE = "it has the same title, and most of the rest agrees", "题名相同，其余内容大多一致"
    # Rules 1 and 3 at their weakest. They hold within a file, but don't show that two files are versions of each other.
    IDENTIFIER_ALONE = (
        "it has the same identifier, though its title, date or episode is new",
        "标识符相同，但题名、日期或集次已改变",
    )
    TITLE_ALONE = "it has the same title, though no date confirms that", "题名相同，但没有日期可以印证"

    @property
    def is_weak(self) -> bool:
        return self in (Reason.IDENTIFIER_ALONE, Reason.TITLE_ALONE)

    @property
    def is_guess(self) -> bool:
        return self not in (Reason.STATED, Reason.GLOBAL_ID, Reason.UNCHANGED, Reason.EARLIER_VERSION)


class Cause(Enum):
    """Why a record that may be an earlier one has a new IRI. Catalogues store the names."""

    def __init__(self, en: str, zh: str) -> None:
        self.wording = Text(en, zh)

    EDITED = "too little shows that they are one", "不足以认定两者是同一条记录"
    RIVALS = "other records are as much alike", "另有同样相似的记录"
    OTHER_HOLDER = "its 记录号 names that record, but it is another holder's", "其记录号指向该记录，但收藏机构不同"
    EXPORT = "it has that record's IRI, but may come from another catalogue", "IRI 相同，但可能出自另一目录库"
    CLAIMED_TWICE = "several rows give that IRI as their 记录号", "多行的记录号都是该 IRI"
    ID_USED_AGAIN = "it has that record's id, which may have been used again", "记录号相同，但该号码可能已另作他用"
