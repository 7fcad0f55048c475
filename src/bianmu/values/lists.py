"""What shows a text to be several values, or a broken piece of one."""

import re

from bianmu.model.datafiles import word_lists

BLOT = "〓"  # what `masked` puts in place of each character
_BRACKET = re.compile(r"[{}()（）《》〈〉【】\[\]「」“”]")
# Each closing bracket, with those that it closes. People mix the two widths.
_OPENED_BY = {"}": "{", ")": "(（", "）": "(（", "》": "《", "〉": "〈", "】": "【", "]": "[", "」": "「", "”": "“"}
_SURE_SEPARATOR = re.compile(r"[；;|\n、，]|\s[/／]|[/／]\s")
_DOUBTFUL_SEPARATOR = re.compile(r"[^\0-\x7f][,/／]|[,/／] ?[^\0-\x7f]|[a-z]{2}/[A-Z][a-z]")
# As in 张三&李四, and in 张三 San Zhang 李四. All that isn't Latin counts, as a Han range is slow to compile.
_BETWEEN_CHINESE = re.compile(r"[^\0-\u024f〓](?: ?[&＆+＋\\] ?| [A-Za-z]{2,}(?: [A-Za-z]+)+ )[^\0-\u024f〓]")
_LIFE_OR_INITIALS = re.compile(r"\d{4}\??-(\d{4}\??)?|([A-Z]\. ?)+")
_LIFE_AT_END = re.compile(r"[,，] ?\d{4}-(\d{4})?$")
_BROKEN_END = re.compile(
    r"""^(?:['"],|[,:：/／&+])|^['"][^'"]*$|^[^'"]*[^s'"]['"]$|(?:[,:：/／&]|\.\.\.|…)$|^[\[({]+['"]"""
)


def is_han(character: str) -> bool:
    return "\u3400" <= character <= "\u9fff" or character in "々〇" or character >= "\U00020000"


def masked(text: str) -> str:
    """The text with each pair of brackets, and all between them, blotted out. Offsets stay as they are."""
    opened: list[re.Match[str]] = []
    pairs: list[tuple[int, int]] = []
    for bracket in _BRACKET.finditer(text):
        if bracket[0] not in _OPENED_BY:
            opened.append(bracket)
        elif opened and opened[-1][0] in _OPENED_BY[bracket[0]]:
            start = opened.pop().start()
            while pairs and pairs[-1][0] > start:
                pairs.pop()
            pairs.append((start, bracket.end()))
    pieces = []
    position = 0
    for start, end in pairs:
        pieces += [text[position:start], BLOT * (end - start)]
        position = end
    return "".join(pieces) + text[position:]


def han_words(text: str) -> list[str]:
    """The words between its spaces, with padded ones such as 张　三 as one. None unless all start in Han characters."""
    words: list[str] = []
    lone: re.Match[str] | None = None
    for word in re.finditer(r"\S+", masked(text)):
        if not is_han(word[0][0]):
            return []
        is_lone = len(re.split("[:：]", word[0])[-1].rstrip(BLOT)) == 1  # a role may stand on either side
        if lone and not is_lone:
            return []
        if is_lone and not lone:
            lone = word
            continue
        words.append(text[(lone or word).start() : word.end()])
        lone = None
    return [] if lone else words


def is_name_suffix(word: str) -> bool:
    """What follows a comma within one name: Jr., a life's years, or initials."""
    bare = word.strip()
    return bare.lower().replace(".", "") in word_lists("names")["suffixes"] or bool(_LIFE_OR_INITIALS.fullmatch(bare))


def may_be_two_names(text: str) -> bool:
    return " " in text and len(han_words(text)) == 2


def looks_like_list(text: str) -> bool:
    if text.isalnum():
        return text in word_lists("labels")["cells"]["dittos"] or text in word_lists("names")["no_names"]
    outside = masked(_LIFE_AT_END.sub("", text))
    if _BRACKET.search(outside) or _BROKEN_END.search(text) or not any(map(str.isalnum, text)):
        return True
    if _SURE_SEPARATOR.search(outside) or _DOUBTFUL_SEPARATOR.search(outside) or _BETWEEN_CHINESE.search(outside):
        return True
    between_commas = [piece for piece in outside.split(",") if not is_name_suffix(piece)]
    is_full_names = len(between_commas) == 2 and all(" " in piece.strip() for piece in between_commas)
    return is_full_names or len(between_commas) > 2 or len(han_words(text)) > 2
