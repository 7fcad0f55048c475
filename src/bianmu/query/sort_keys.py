"""SPARQL expressions that give any mix of values one order, which agrees with SPARQL's.

Oxigraph compares two literals by value where it can, and otherwise by their text. So 9 < 10 < "15-16" < 9, and its sort
goes wrong or aborts the process. A sort key leaves a number or a blank node as it is, and makes any other value a
string whose first character gives its kind. Compared as text, every number lies between `!` and `b`.

    !  IRIs             d  durations                  t  text, and dates of the years 0 to 9999
    b  false and true   s  dates before the year 0    u  later dates       z  triple terms

In each template, `$x` stands for the expression. It may give another value each time, as RAND() does, so a branch
must make a valid key out of whatever it gets.
"""

import re
from functools import cache
from itertools import count

from bianmu.model.errors import UsageError
from bianmu.model.namespaces import XSD
from bianmu.query.masking import masked
from bianmu.query.syntax import varies_by_itself

# Each of these is an error for a value of another kind. DATATYPE would be plainer, and doubles the time of a sort.
_STRING = r'CONCAT("t", $x, "\u0000", LANG($x))'
# A float equals several decimals that differ from each other, so it becomes a decimal itself where one can hold it.
# Only a float or a double can be divided by zero.
_FLOAT = "IF(isNumeric($x / 0), COALESCE(xsd:decimal(STR(xsd:double($x))), xsd:double($x)), 0)"
_EXACT_NUMBER = "$x - 0"
# A duration is added to a day from which it can go far in either direction, and sorts as the time that this gives.
# A time of day counts as the duration since midnight in UTC.
_DURATION = """CONCAT("d",
    STR("50000-01-01T00:00:00"^^xsd:dateTime + COALESCE($x - "00:00:00Z"^^xsd:time, $x)))"""
_IN_UTC = 'ADJUST($x, "PT0S"^^xsd:dayTimeDuration)'
# A year of four digits sorts as text. Any other is put before or after those, as a number of fixed width.
_DATE = r"""IF(YEAR($date) >= 0 && YEAR($date) <= 9999, CONCAT("t", $text, "\u0001"),
    CONCAT(IF(YEAR($date) < 0, "s", "u"), STR(5000000000000000 + YEAR($date)),
        STRAFTER(SUBSTR($text, 2, 99), "-")))"""
_DAY_MONTH_OR_YEAR = _DATE.replace("$date", "$x").replace("$text", "STR($x)")
_IN_UTC_AS_DATE = _DATE.replace("$date", _IN_UTC).replace("$text", f'STRBEFORE(STR({_IN_UTC}), "Z")')
_DATE_TIME = f"IF(HOURS($x) >= 0, {_IN_UTC_AS_DATE}, 0)"
_OTHER_LITERAL = r"""IF(sameTerm($x, true), "b1", IF(sameTerm($x, false), "b0",
    CONCAT("t", STR($x), "\u0000", STR(DATATYPE($x)))))"""
_KEY = f"""COALESCE({_STRING}, IF(isIRI($x), CONCAT("!", STR($x)), COALESCE(
    {_FLOAT}, {_EXACT_NUMBER}, {_DATE_TIME}, {_DAY_MONTH_OR_YEAR}, {_DURATION}, {_OTHER_LITERAL},
    IF(isBlank($x), $blank, "z"))))"""

# MIN and MAX compare as ORDER BY does, but must give the value itself. So numbers and other literals are kept apart.
_NAN = '"NaN"^^xsd:double'
_LEAST_NUMBER = f"MIN(COALESCE($x - 0, {_NAN}))"
_LEAST = f"IF(isLiteral(MIN($x)) && !sameTerm({_LEAST_NUMBER}, {_NAN}), {_LEAST_NUMBER}, MIN($x))"
_GREATEST_BUT_NUMBERS = "MAX(IF(isNumeric($x), <urn:bianmu:number>, $x))"  # an IRI sorts before every literal
_GREATEST = f"IF(isLiteral({_GREATEST_BUT_NUMBERS}), {_GREATEST_BUT_NUMBERS}, MAX($x))"

_BLANK_NODE_LABEL = re.compile(r"(?<![\w:.-])_:")
_LONGEST = 10_000_000  # characters. Each level of sorts within sorts multiplies the length


@cache
def _as_sparql(template: str) -> str:
    """Put a template on one line and spell out its prefix, which a query may have declared otherwise."""
    one_line = " ".join(template.split())
    return re.sub(r"xsd:(\w+)", rf"<{XSD}\1>", one_line)


def _relabelled(expression: str, copy: int) -> str:
    """Give one copy of an expression its own blank node labels, since no two patterns may share one."""
    labels = [label.end() for label in _BLANK_NODE_LABEL.finditer(masked(expression))]
    for position in reversed(labels):
        expression = f"{expression[:position]}copy{copy}_{expression[position:]}"
    return expression


def _fill_in(template: str, expression: str) -> str:
    if len(expression) * template.count("$x") > _LONGEST:
        raise UsageError("the query has too many sorts within sorts", "查询中的排序嵌套过多")
    if "_:" not in expression:
        return _as_sparql(template).replace("$x", expression)
    copies = count()
    return re.sub(r"\$x", lambda _: _relabelled(expression, next(copies)), _as_sparql(template))


def sort_key(expression: str) -> str:
    """Return what to sort by in place of a variable, a call or an expression in brackets."""
    key_of_blank_node = '""' if varies_by_itself(expression) else "$x"
    return _fill_in(_KEY.replace("$blank", key_of_blank_node), expression)


def min_or_max(aggregate: str, expression: str) -> str:
    """Return what to put in place of MIN or MAX of an expression in brackets."""
    return _fill_in(_LEAST if aggregate.upper() == "MIN" else _GREATEST, expression)
