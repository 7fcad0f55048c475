"""A suggestion as a mapping file, with sample values beside each column."""

from collections.abc import Iterable

from bianmu.formats.tabular.mapping import Target
from bianmu.formats.tabular.suggestion.choice import Suggested, Suggestion
from bianmu.model.text import Text, excerpt

_SAMPLE_LENGTH = 24
_OTHER_SHEETS = Text("left out, as they have other columns: {names}", "以下工作表的各列不同，已略去：{names}")


def _quoted(text: str) -> str:
    def escaped(character: str) -> str:
        if character in '"\\':
            return "\\" + character
        return character if character.isprintable() else f"\\U{ord(character):08X}"

    return '"' + "".join(map(escaped, text)) + '"'


def _array(texts: Iterable[str]) -> str:
    return "[" + ", ".join(map(_quoted, texts)) + "]"


def _target(target: Target) -> str:
    texts = {"element": target.element, "role": target.role, "unit": target.unit}
    pairs = [f"{key} = {_quoted(text)}" for key, text in texts.items() if text]
    arrays = {"separators": target.separators, "empty": target.empty}
    pairs += [f"{key} = {_array(items)}" for key, items in arrays.items() if items]
    return "{ " + ", ".join(pairs) + " }" if len(pairs) > 1 else _quoted(target.element)


def _column_line(column: Suggested, lang: str) -> str:
    header = excerpt(column.header, _SAMPLE_LENGTH) if column.header != column.key else ""
    samples = " | ".join(excerpt(sample, _SAMPLE_LENGTH) for sample in column.samples)
    comment = ". ".join(filter(None, (header, column.why.value.say(lang), samples)))
    return f"{_quoted(column.key)} = {_target(column.target)}" + (f"  # {comment}" if comment else "")


def as_toml(suggestion: Suggestion, lang: str) -> str:
    lines = [f"profile = {_quoted(suggestion.profile.id)}"]
    if suggestion.header is not True:
        lines.append(f"header = {str(suggestion.header).lower()}")
    if suggestion.sheets:
        names = ", ".join(map(excerpt, suggestion.other_sheets))
        lines.append(f"sheets = {_array(suggestion.sheets)}  # {_OTHER_SHEETS.fill(names=names).say(lang)}")
    lines += [f"id = {_quoted(column.key)}" for column in suggestion.columns if column.is_id]
    if suggestion.empty_marks:
        lines.append(f"empty = {_array(suggestion.empty_marks)}")
    lines += ["", "[columns]", *(_column_line(column, lang) for column in suggestion.columns)]
    return "\n".join(lines) + "\n"
