"""What is wrong with a record's spans of time, which SHACL Core can't work out."""

from collections.abc import Iterator, Sequence

from bianmu.model.phrases import Detail, Phrase
from bianmu.model.record import Remark
from bianmu.model.rules import Rule
from bianmu.values.reading import Reading, leaves
from bianmu.values.timecode import clock_text
from bianmu.values.timespan import Span
from bianmu.values.timespan import spans as spans_of

# What a record's parent has a say in.
TIME_RULES = frozenset({Rule.FRAMES, Rule.ASSUMED_RATE, Rule.OUTSIDE_PARENT})


def _remark(rule: Rule, span: Span, detail: Detail) -> Remark:
    value = span.where.value
    return Remark(rule, value.key, value.text, value.location, detail)


def reversed_spans(spans: Sequence[Span]) -> Iterator[Remark]:
    for span in spans:
        if span.start is not None and span.end is not None and span.end < span.start:
            yield _remark(Rule.ORDER, span, Phrase.SPAN_ENDS_FIRST.fill())


def _bounds(parent: Span) -> tuple[float, float | None]:
    """The first and the last second. A parent that gives only its duration starts at 0."""
    last = parent.duration if parent.end is None else parent.end
    return parent.start or 0, last


def _lies_within(start: float, span: Span, parent: Span) -> bool:
    first, last = _bounds(parent)
    slack = max(span.slack, parent.slack)
    end = start if span.end is None else span.end
    return first - slack <= start and (last is None or end <= last + slack)


def _bounds_text(parent: Span) -> str:
    first, last = _bounds(parent)
    last_text = clock_text(last) if last else ""
    return f"{clock_text(first)}–{last_text}"


def spans_outside(spans: Sequence[Span], parent_spans: Sequence[Span]) -> Iterator[Remark]:
    """Each span must lie within one of its parent's, where both are known."""
    if not parent_spans:
        return
    for span in spans:
        if span.start is None or any(_lies_within(span.start, span, parent) for parent in parent_spans):
            continue
        end_text = "?" if span.end is None else clock_text(span.end)
        own = f"{clock_text(span.start)}–{end_text}"
        allowed = ", ".join(map(_bounds_text, parent_spans))
        yield _remark(Rule.OUTSIDE_PARENT, span, Phrase.SPANS_COMPARED.fill(own=own, parent=allowed))


def time_remarks(readings: Sequence[Reading], parent_spans: Sequence[Span]) -> list[Remark]:
    """Those under `TIME_RULES`."""
    remarks = []
    for _, value, typed, _ in leaves(readings):
        for rule, detail in typed.remarks:
            if rule in TIME_RULES:
                remarks.append(Remark(rule, value.key, value.text, value.location, detail))
    return [*remarks, *spans_outside(spans_of(readings), parent_spans)]
