"""What a finding can say beyond its rule, and what a write can tell. Each is worded only when it is shown.

Catalogues store a phrase by its name, with its arguments. So reword one freely, but never rename or remove one.
"""

from enum import Enum
from typing import NamedTuple

from bianmu.model.text import Text

Argument = str | int | Text


class Phrase(Enum):
    def __init__(self, en: str, zh: str) -> None:
        self.wording = Text(en, zh)

    def fill(self, **arguments: Argument) -> "Detail":
        texts = {name: str(value) if isinstance(value, int) else value for name, value in arguments.items()}
        return Detail(self, tuple(sorted(texts.items())))

    # Any kind of value
    VERBATIM = "{text}", "{text}"  # a stored sentence that matches no phrase
    NEAREST = "nearest: {label}", "最接近：{label}"
    PARSER_FAULT = (
        "bianmu failed on it ({cause}), and keeps it as text. That is a fault in bianmu; please report it",
        "bianmu 解读该值时出错（{cause}），已按文本保留。这是 bianmu 的缺陷，请向我们报告",
    )
    WORD_FOR_EMPTY = "the word is read as no value", "按未著录处理"
    ZERO_IS_UNKNOWN = "0 is read as unknown", "0 视为不详"

    # Numbers
    EXPECTED_INTEGER = "expected a whole number", "应为整数"
    EXPECTED_YEAR = "expected a year such as 1999, or -210 for 210 BCE", "应为年份，如 1999，公元前写作 -210"
    EXPECTED_RATE = "expected a number of {unit}", "应为以 {unit} 为单位的数值"
    EXPECTED_BOOLEAN = "expected 有 or 无", "应为“有”或“无”"
    RATE_CONVERTED = "converted to {unit}", "已换算为 {unit}"

    # Dates
    EXPECTED_DATE = "expected a date such as 2002-09-16, 2002-09 or 2002", "应为日期，如 2002-09-16、2002-09 或 2002"
    DAY_OR_MONTH = "day and month can't be told apart; write the year first", "无法区分月和日，请按“年-月-日”书写"
    NO_SUCH_DATE = "there is no such date", "该日期不存在"
    TIME_LEFT_OUT = "the time of day is left out", "未采用其中的时刻"
    WORDS_LEFT_OUT = "the words around the date are left out", "未采用日期前后的文字"
    JANUARY_OR_OCTOBER = (
        "read as January, but a spreadsheet drops the 0 of .10",
        "按 1 月解读，但电子表格会去掉 .10 末尾的 0",
    )
    DAY_FIRST = "read day first", "按“日/月/年”解读"
    MONTH_FIRST = "read month first", "按“月/日/年”解读"

    IMPOSSIBLE_YEAR = (
        "{year} is outside the years {first} to {last}; write the year in full, as in 1985-05-03",
        "{year} 不在 {first} 至 {last} 年之间，请写全年份，如 1985-05-03",
    )
    KEPT_AS_EDTF = "kept as {edtf} in EDTF, with its wording", "按 EDTF 记作 {edtf}，并保留原文"
    PART_OF_YEAR = (
        "read as a season or other part of {year}, as in EDTF; for a range of years, write {years}",
        "按 EDTF 解读为 {year} 年的某个季节或时段；如指起止年份，请写作 {years}",
    )
    RANGE_OF_YEARS = (
        "read as the years {years}, and not as a part of one year in EDTF",
        "按起止年份 {years} 解读，未按 EDTF 的季节或时段解读",
    )
    ERA_CONVERTED = "read as a Gregorian date, with its wording kept", "已按公历解读，并保留原文"
    YEARS_DISAGREE = "its two years are not the same", "两种纪年不一致"

    # Places
    NOT_IN_AREA = "{inner} is not in {outer}", "{inner}不在{outer}境内"

    # Names and lists
    ROLE_BESIDE_NAME = "the word beside the name is read as its role", "名称旁的文字按责任方式解读"
    WORDS_BESIDE_NAME = "words beside the name are kept only as its wording", "名称旁的其他文字仅保留在原文中"
    MAY_BE_TWO = (
        "kept as one name; if it is two, put ； between them",
        "按一个名称保留；如为两个，请用“；”分隔",
    )
    PUT_SEMICOLONS = (
        "put ； between values, or give separators in a mapping",
        "请用“；”分隔各取值，或在映射中给出 separators",
    )
    SPLIT_AT = (
        "it is split at {separators}; a mapping's separators can change that",
        "已按{separators}拆分，可用映射中的 separators 更改",
    )
    SPLIT_AT_SPACES = (
        "it is split at spaces; a mapping's separators can change that",
        "已按空格拆分，可用映射中的 separators 更改",
    )
    SPLIT_AS_LIST_TEXT = "it is read as a list in brackets", "按方括号中的列表解读"
    NAMES_SPLIT = "it is read as several names", "按多个名称解读"
    ROLE_SHARED = "the one role is given to each name", "该责任方式适用于各个名称"

    # Times
    EXPECTED_TIME = (
        "expected a time such as 00:12:10:08, 01:05:00 or 45分30秒",
        "应为时间，如 00:12:10:08、01:05:00 或 45分30秒",
    )
    PAST_59 = "minutes and seconds run from 00 to 59", "分和秒应在 00 至 59 之间"
    PAST_LAST_FRAME = "frames run from 00 to {last} here", "此处帧号应在 00 至 {last} 之间"
    DROPS_WITHOUT_NTSC = "only NTSC drops frames", "只有 NTSC 制使用丢帧时码"
    DROPPED_FRAME = "drop-frame code skips this frame", "丢帧时码跳过了这一帧"
    NUMBER_AS_FRAMES = "a bare number is read as a count of frames", "纯数字按帧数解读"
    NUMBER_WITHOUT_UNIT = (
        "a bare number has no unit; write 00:45:00 or 45分钟",
        "纯数字缺少单位，请写作 00:45:00 或 45分钟",
    )
    MINUTES_AND_SECONDS = "read as minutes and seconds", "按“分:秒”解读"
    BRACKETS_LEFT_OUT = "the words in brackets are left out", "未采用括号中的文字"
    LABEL_LEFT_OUT = "the words before the colon are left out", "未采用冒号前的文字"
    SPAN_ENDS_FIRST = "it ends before it starts", "出点早于入点"
    SPANS_COMPARED = "it runs {own}, and its parent {parent}", "本记录为 {own}，上层为 {parent}"

    # Terms, classes and relations
    RATIO_AS_TIME = "a ratio that a spreadsheet turned into a time", "被电子表格误作时间的比值"
    EXPECTED_PAIRED_CLASS = "expected a letter and pairs of digits, such as J1613", "应为一个字母加若干两位数，如 J1613"
    EXPECTED_DECIMAL_CLASS = "expected a class number such as J951.1", "应为分类号，如 J951.1"
    SEVERAL_CLASSES = "it fits several paths, such as {paths}", "可对应多个类目，如 {paths}"
    NO_SUCH_CLASS = "the classification has no such class", "分类表中没有该类目"
    NAME_NOT_KNOWN = "no class known here has that name; give its number", "已收录的类目中没有这一类名，请著录分类号"
    CLASS_IS_CALLED = "the table calls {number} {name}", "分类表中 {number} 的类名为{name}"
    CLASS_FOUND_BY_NAME = "the name is read as class {number}", "按类名归入 {number}"
    CLASS_PART_UNREAD = "{part} is no class or subdivision, and is left out", "{part} 不是类号或复分号，未予解读"
    CLASSIFICATION_FOUND = (
        "no classification is named, and the number is one of {name}",
        "未注明分类法，该号码见于{name}",
    )
    CLASSIFICATION_UNKNOWN = "no classification is named, so it stays text", "未注明分类法，仅保留文字"
    LINKED_BY_MARKED_TITLE = "it may be linked by the title in 《》 alone", "可能仅按《》中的题名建立关联"

    # Encoding schemes
    WRONG_SCHEME = "{scheme} is not a scheme for this element", "{scheme} 不是本项的编码体系"
    NOT_ISRC = "not an ISRC, such as CN-A60-02-307-01", "不是 ISRC，如 CN-A60-02-307-01"
    NOT_ISBN = "not an ISBN of 10 or 13 digits", "不是 10 位或 13 位的 ISBN"
    ISBN_CHECK_DIGIT = "the ISBN fails its check digit", "ISBN 校验位不符"
    NOT_MEDIA_TYPE = "not a media type, such as video/mp4", "不是媒体类型，如 video/mp4"
    UNREGISTERED_MEDIA_TYPE = "not a registered media type that bianmu knows", "不是已知的注册媒体类型"
    NOT_COUNTRY_CODE = "not an ISO 3166 code, such as CN", "不是 ISO 3166 代码，如 CN"
    NOT_URI = "not a URI", "不是 URI"
    NOT_DOI = "not a DOI, such as 10.1000/182", "不是 DOI，如 10.1000/182"
    NOT_DCMI_TYPE = "not a DCMI Type", "不是 DCMI 类型"
    NOT_W3CDTF = "not a W3CDTF date", "不是 W3CDTF 日期"
    AS_W3CDTF = "W3CDTF would be {date}", "按 W3CDTF 应写作 {date}"
    EXPECTED_LANGUAGE_CODE = "expected a code such as {example}", "应为代码，如 {example}"
    POINT_INCOMPLETE = "a Point needs east= and north=", "Point 须有 east= 和 north="
    POINT_NOT_DEGREES = "east and north must be numbers of degrees", "east 和 north 须为度数"
    POINT_OFF_EARTH = "no such point on Earth; are east and north swapped?", "该坐标不存在，east 与 north 是否写反？"
    PERIOD_INCOMPLETE = "a Period needs start= or end=", "Period 须有 start= 或 end="
    PERIOD_NOT_YEARS = "start and end must be years or dates", "start 和 end 须为年份或日期"
    PERIOD_ENDS_FIRST = "it ends before it starts", "结束早于开始"

    # The shapes
    OTHER_VALUE_IS = "{label} is {value}", "{label}为 {value}"
    LONGEST_IS = "at most {length} characters", "最多 {length} 个字"
    UNIT_IS = "the unit is {unit}", "单位应为 {unit}"

    # Reading files
    NAME_THE_PROFILE = "name it with --profile", "可用 --profile 指定"
    EXPECTED_LEVEL = "expected one of {levels}", "应为 {levels} 之一"
    CONTROL_CHARACTERS = "control characters are removed", "已去除控制字符"
    UNDER_SECTION_LABEL = (
        "a value under its section's label is taken as this element",
        "著录在上级名称下的取值按本项解读",
    )
    NO_SINGLE_PARENT = "no single record in this file has that name", "本文件中没有唯一与之相符的记录"
    NO_SUCH_KEY = (
        "no row has that key; was the parent's row deleted?",
        "没有哪一行带有该行标识，上级所在的行是否已删除？",
    )
    SHARED_KEY = "several rows have that key; give each its own", "多行带有该行标识，请改为各不相同"
    KEY_CANNOT_HOLD = "the row with that key can't hold this one", "带有该行标识的记录不能作为本记录的上级"
    COPIED_WITH_PARENT = (
        "several rows have that key, each followed by the same segments; it is put in the one above it, at row {row}",
        "多行带有该行标识，且其后的下层记录相同；已归入上方第 {row} 行的记录",
    )
    LISTS_DIFFER = "{own} here against {others} beside it", "本列有 {own} 个，同组的列有 {others} 个"
    ROW_TOO_WIDE = "the row has more cells than the header", "本行的单元格比表头多"
    ABOVE_HEADER = "it is above the header", "位于表头之上"
    SHEET_UNRECOGNISED = "no header of this sheet is recognised", "无法识别该工作表的表头"
    FROM_OWN_MARK = "taken from the unit's own mark, as it has no fields", "该单元未著录，取自其打点信息"
    OUTSIDE_ENVELOPE = "it is outside the envelope of the record before it", "与前一条记录不在同一外层元素内"

    INTERNAL_IN_MID_LINE = (
        "this internal label stands in a sentence; what follows it is taken as its value, and is not published",
        "该内部著录项出现在句中，其后的文字按其取值处理，不予发布",
    )

    # Sheets
    HIDDEN_TEXT = "hidden or struck-out text in this cell is left out", "该单元格中隐藏或删去的文字未采用"
    ONLY_LEFT_OUT = "it stands in a column that the mapping leaves out", "位于映射略去的列中"
    DIGITS_LOST = "the spreadsheet has rounded a long number; keep it as text", "电子表格已将长数字舍入，请改用文本格式"
    POINT_ADDED = "it is read as a whole number, without “.0”", "按整数读取，不含“.0”"
    HIDDEN_SHEET = (
        "this sheet was not read; unhide it, or name it in a mapping's sheets",
        "该工作表未读取；如需读取，请取消隐藏，或在映射的 sheets 中列出",
    )
    HIDDEN_ROWS = "hidden rows were read, starting with this one: {count}", "自本行起有 {count} 个隐藏行，均已读取"
    HIDDEN_COLUMN = "this hidden column was read; a mapping can leave it out", "该隐藏列已读取，可在映射中略去"
    HEADING_ROW = "it is taken for a heading", "按分组标题处理"
    BESIDE_TABLE = "it lies beside the table", "位于表格之外"
    DITTO = "it is read as the value above it", "按上一行的取值解读"
    DITTO_WITHOUT_VALUE = "there is no value above it, so it is left out", "上一行没有取值，未采用"
    ERROR_CELL = "it is an error, or a formula with no result, and is left out", "这是错误值或尚未计算的公式，未采用"
    PICTURE_CELL = "a picture in a cell is left out", "单元格中的图片未采用"
    MERGED_ROWS = "rows that share a merged title are read as one record", "题名合并的各行按一条记录解读"
    YEAR_AS_DATE = (
        "the cell holds the number {year} under a date format, so it is read as that year",
        "单元格中是套用了日期格式的数字 {year}，按该年份解读",
    )
    YEAR_NOT_SHOWN = (
        "the cell shows {shown}, so the spreadsheet may have added the year",
        "单元格显示为 {shown}，年份可能是电子表格自动添加的",
    )
    MADE_A_DATE = (
        "the spreadsheet made a date or time of it; it is read as it is shown",
        "电子表格将其转成了日期或时间，现按显示的文字读取",
    )
    LIKELY_MINUTES = (
        "it is read as {hours} hours, but is likely {minutes} minutes {seconds} seconds",
        "按 {hours} 小时解读，但很可能是 {minutes} 分 {seconds} 秒",
    )
    AROUND_RECORDS = "it stands beside the array of records", "位于记录数组之外"

    # The catalogue
    KEPT_APART = "kept apart from {other}, as resource/{slug}", "与 {other} 分别保存，IRI 为 resource/{slug}"
    SHOWN_IN_PLACE = "this one is shown in place of {other}", "现显示本条，取代 {other}"

    # What a write tells
    IN_DOUBT = (
        "{new} is like {old}, but may be another record. So it has a new IRI, and resource/{slug} is retired",
        "{new} 与 {old} 相似，但可能不是同一条记录，因此使用新的 IRI，resource/{slug} 停用",
    )
    MAY_BE = (
        "{new} has a new IRI. It may be {old}, resource/{slug}, but {why}",
        "{new} 使用了新的 IRI。它可能就是 {old}（resource/{slug}），但尚不能确定：{why}",
    )
    MAY_BE_NAMED = (
        "{new} has a new IRI, not that of {old}, resource/{slug}: {why}",
        "{new} 使用了新的 IRI，未沿用 {old} 的 resource/{slug}：{why}",
    )
    RENUMBERED = (
        "the ids in {file} have passed from one record to another, so its records were matched without them. "
        "A namespace needs ids that never change",
        "{file} 中的记录号已在记录之间变动，因此匹配时未采用记录号。使用 namespace 时，记录号须固定不变",
    )
    SWAPPED = (
        "{record} says just what resource/{other} said, but its 记录号 makes it resource/{slug}. "
        "If a sort left that column behind, run bianmu undo",
        "{record} 与 resource/{other} 原有的内容完全相同，但按其记录号属于 resource/{slug}。"
        "如系排序时遗漏了该列，请运行 bianmu undo",
    )
    IRIS_RESTORED = "Records that have their earlier IRIs back: {count}", "{count} 条记录已恢复原来的 IRI"
    NOT_RESTORED = (
        "{place}: resource/{new} can't become resource/{old}. The first must have a record, "
        "in a file that doesn't list the second too, and both must have one parent",
        "{place}：resource/{new} 无法并入 resource/{old}。前者须仍有记录，所在文件中不能同时有后者，且两者的上层须相同",
    )
    WITHHELD_REMOVED = (
        "Withheld records that are no longer in their file: {count} ({slugs}). "
        "If you have moved one to a file that is loaded already, see that it is withheld there",
        "{count} 条已撤下的记录已不在原文件中（{slugs}）。如已将其移入先前载入的文件，请确认它在那里也已撤下",
    )
    WITHHELD_LACKING = (
        "{file} has the records of {other}, but not its withheld {slugs}",
        "{file} 与 {other} 的记录大体相同，但其中没有已撤下的 {slugs}",
    )
    HELD_BACK = (
        "New or retitled records that are held back, since a withheld one may be among them: {count}. "
        "Withhold any that must stay private, then let the rest out with: bianmu withhold --lift write/{write}",
        "新增或改换题名的 {count} 条记录中可能有已撤下的记录，因此暂不公开。"
        "请先撤下其中不宜公开的记录，再用以下命令公开其余记录：bianmu withhold --lift write/{write}",
    )
    HELD_RECORD = "held back: {record}, resource/{slug}", "暂不公开：{record}，resource/{slug}"
    LIFTED_DOUBT = (
        "{record} is public now, and may be the withheld resource/{other}. If it is: bianmu withhold resource/{slug}",
        "{record} 现已公开，但它可能就是已撤下的 resource/{other}。如确是，请运行：bianmu withhold resource/{slug}",
    )
    OLDER_SHOWN = (
        "resource/{slug} is no longer in {file}, so an older version is shown again: {record}. "
        "If that file is a backup, take it out with bianmu remove",
        "resource/{slug} 已不在 {file} 中，因此重新显示较旧的版本：{record}。如该文件只是备份，请用 bianmu remove 移除",
    )
    COLUMNS_MAPPED_HERE = (
        "{file}: its mapping publishes these columns, which were left out of {other}: {headers}",
        "{file}：以下各列在 {other} 中已略去，但本文件的映射将其发布：{headers}",
    )
    COLUMNS_UNSEEN = (
        "{file}: these columns are not read, since the mapping of {other} leaves columns out and has not seen them: "
        "{headers}. To publish one, name it in a mapping",
        "{file}：{other} 的映射略去了部分列，而以下各列是新出现的，因此未读取：{headers}。如需发布，请在映射中写明",
    )
    COLUMNS_LEFT_OUT = (
        "{file}: these columns are not read, since they were left out of {other}: {headers}. "
        "To publish one, name it in a mapping",
        "{file}：以下各列在 {other} 中已略去，因此未读取：{headers}。如需发布，请在映射中写明",
    )
    MAY_HAVE_MOVED = (
        "{old} is gone, and {new} has at least half of its records. "
        "The rest are kept, since a disk may only be unplugged. "
        "If the file has moved, take out the old one with bianmu remove",
        "{old} 已不存在，{new} 含有其半数以上的记录。磁盘可能只是未连接，因此其余记录仍保留。"
        "如该文件确已移动，请用 bianmu remove 移除原路径",
    )
    REPARENTED = (
        "{segment} was in {before}, and is now in {after}. If a sort did that, run bianmu undo",
        "{segment} 原属于 {before}，现属于 {after}。如系排序所致，请运行 bianmu undo",
    )
    MUCH_REMOVED = (
        "{file} has lost {lost} of its {before} records. If it was cut short, run bianmu undo",
        "{file} 的 {before} 条记录减少了 {lost} 条。如文件不完整，请运行 bianmu undo",
    )
    MOVED = "{old} has moved to {new}", "{old} 已移至 {new}"
    RELOCATED = "Files that have moved along with the catalogue: {count}", "{count} 个文件已随目录库一同移动"
    GHOST_CLEARED = (
        "{new} has taken the place of {old}. Its records keep their first IRIs",
        "{old} 由 {new} 取代，其记录沿用最初的 IRI",
    )
    VANISHED = (
        "{file} is gone, and what it gave is kept. To remove that, load its folder with --prune",
        "{file} 已不存在，其内容仍保留。如需移除，请用 --prune 载入所在文件夹",
    )
    PRUNED = "{file} is gone, and what it gave is removed", "{file} 已不存在，其内容已移除"
    READ_LIKE = (
        "{file} has the records of {other}, so it was read with the same profile and mapping",
        "{file} 与 {other} 的记录相同，因此沿用其规范和映射",
    )
    HELD_LIKE = (
        "{file} has the records of {other} beside it, so its holder is {holder} too. --holder gives another",
        "{file} 与同一文件夹中的 {other} 记录相同，因此收藏机构同为 {holder}。可用 --holder 另行指定",
    )
    WITHHELD_LIKE = (
        "{record} is withheld, since it may be the withheld {other}, or part of it. "
        "To publish it: withhold --lift resource/{slug}",
        "{record} 可能就是已撤下的 {other} 或其片段，因此一并撤下。可用 bianmu withhold --lift resource/{slug} 恢复",
    )
    SOURCE_WITHHELD_LIKE = (
        "{file} is withheld, as {other} is. To publish it: withhold --lift",
        "{other} 已撤下，因此 {file} 一并撤下。可用 bianmu withhold --lift 恢复",
    )
    FOLDER_FOLLOWED = (
        "the withheld folder {old} is now {new}, so files that come into that are withheld",
        "已撤下的文件夹 {old} 现为 {new}，放入其中的文件将一并撤下",
    )
    FOLDER_GONE = (
        "the withheld folder {folder} is gone. If it has a new name, withhold that too; if not: withhold --lift",
        "已撤下的文件夹 {folder} 已不存在。如已改名，请撤下改名后的文件夹；否则可用 bianmu withhold --lift 解除",
    )
    NO_SOURCES_YET = (
        "no file has been loaded from {folder} yet. Those that are will be withheld",
        "{folder} 中尚无已载入的文件，今后从中载入的文件将被撤下",
    )
    NOW_WITHHELD = (
        "Records that were public, and that this load has withheld: {count}",
        "本次载入撤下了 {count} 条原已公开的记录",
    )
    STILL_IN_FILE = (
        "what was removed is still in {file}, and comes back when that is loaded. Delete it there, or withhold it",
        "移除的记录仍在 {file} 中，再次载入时会恢复。请在文件中删除，或改用 withhold 撤下",
    )
    DECISIONS_READ = (
        "Decisions in {file}: {count} (new {new}, changed {changed}, taken back {gone})",
        "{file} 中共有 {count} 项审定（新增 {new} 项，修改 {changed} 项，撤回 {gone} 项）",
    )
    DECISIONS_REMOVED = "Decisions taken back with {file}: {count}", "已随 {file} 撤回 {count} 项审定"
    DECISIONS_WITHHELD = "{file} is withheld, so its decisions are not applied", "{file} 已撤下，其中的审定不予采用"
    DECISION_OVERRULED = (
        "{one} contradicts {other}, and is set aside where it does: {why}",
        "{one}与 {other}相矛盾，矛盾之处不予采用：{why}",
    )
    DECISION_REPLACES = "{one} answers otherwise than {other}, and prevails", "{one}与 {other}答复不同，以前者为准"
    DECISION_IDLE = (
        "{place}: the catalogue has no {what}. The decision is kept, and applies when it does",
        "{place}：目录库中没有 {what}。该审定予以保留，待其出现后生效",
    )
    DECISION_UNUSED = "{place}: no record has “{text}”. Check its spelling", "{place}：记录中没有“{text}”，请核对写法"
    DECISION_NOT_IN_RECORD = "{place}: resource/{slug} doesn't name {text}", "{place}：resource/{slug} 中没有{text}"
    TAKEN_BACK = "Write {write} is taken back: {action} {target}", "已撤销第 {write} 次写入：{action} {target}"

    # Media
    FILE_HAS = "{file} has {value}", "{file} 为 {value}"
    FILE_LACKS_PICTURE = "{file} has no picture", "{file} 没有画面"
    FILE_LACKS_SOUND = "{file} has no sound", "{file} 没有声音"
    FILE_COVERS = "it is at {own}, and {file} covers {covered}", "位于 {own}，而 {file} 的范围是 {covered}"
    EXPECTED_FRAME = "expected a frame number or a time code", "应为帧号或时码"
    CLEAR_THE_MARK = "check the row, then empty this cell", "请核对该行，然后清空此格"
    MEDIA_TO_MAKE = (
        "Key frames or viewing copies are still to be made, for {count} of the media files. Run: bianmu attach",
        "有 {count} 个媒体文件的关键帧或浏览副本尚未生成，请运行：bianmu attach",
    )
    MEDIA_KEPT_BACK = (
        "{file} is kept internal, with its frames and captions, while resource/{slug} is withheld",
        "resource/{slug} 已撤下，在此期间 {file} 及其关键帧、字幕仅内部可见",
    )
    MEDIA_ORPHANED = (
        "{file} is attached to resource/{slug}, which is gone. Attach it to another record, or remove it",
        "{file} 所属的 resource/{slug} 已不存在。请挂接到其他记录，或用 remove 解除挂接",
    )
    MEDIA_CHANGED = (
        "{file} has changed, or has another record, so it is internal until it is attached with --public again",
        "{file} 已有改动或改挂到其他记录，现为仅内部可见。如需公开，请再次用 --public 挂接",
    )
    MEDIA_CUT_SHORT = "{file} seems to be cut short. It ends at {length}", "{file} 似乎不完整，止于 {length}"
    MEDIA_WITHHELD = (
        "Media files now internal: {count}. They stay so until they are attached with --public",
        "{count} 个媒体文件现为仅内部可见，须用 attach --public 才能恢复公开",
    )
    MEDIA_NOW_WITHHELD = (
        "Media files now withheld: {count}. Each stays internal until it is lifted, or attached by name with --public",
        "已撤下 {count} 个媒体文件。用 withhold --lift 恢复，或指名用 attach --public 挂接后，才会再次公开",
    )
    MEDIA_LIFTED = "Media files no longer withheld: {count}", "已恢复 {count} 个媒体文件"
    MEDIA_STAYS_WITHHELD = (
        "{file} is withheld, and stays internal. To publish it, attach it by name, or lift it",
        "{file} 已撤下，仍仅内部可见。如需公开，请指名挂接该文件，或用 withhold --lift 恢复",
    )
    MEDIA_NOT_RELEASED = (
        "{file} had a withheld record in it, so it stays internal until it is attached with --public again",
        "{file} 中曾有已撤下的记录，因此仍仅内部可见。如需公开，请再次用 --public 挂接",
    )
    MEDIA_UNPAIRED = "{file} is no longer attached to resource/{slug}", "{file} 已不再挂接到 resource/{slug}"
    MEDIA_MOVED = "{file} has moved from {old}", "{file} 由 {old} 移动而来"
    MEDIA_DETACHED = (
        "Media files detached: {count}. The files themselves are untouched",
        "已解除挂接 {count} 个媒体文件，文件本身未作改动",
    )


class Detail(NamedTuple):
    phrase: Phrase
    arguments: tuple[tuple[str, Argument], ...] = ()

    def say(self, lang: str) -> str:
        return self.phrase.wording.fill(**dict(self.arguments)).say(lang)
