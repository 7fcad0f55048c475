"""Whether a parameter's `VALUES` line reaches every place where its variable is used.

SPARQL works from the inside out. So `VALUES ?y { 1998 }` gives no value to a `?y` in a subquery that doesn't select it,
nor to one in `{ ?r bm:year ?z FILTER(?z = ?y) } UNION …`, and the query quietly answers another question.
"""

import re
from dataclasses import dataclass

from bianmu.query.masking import masked
from bianmu.query.syntax import KEYWORD_END, KEYWORD_START, VARIABLE

_TOKEN = re.compile(
    rf"""(?P<values>{KEYWORD_START}VALUES\s*(?:{VARIABLE}|\([^()]*\)))
    | (?P<variable>{VARIABLE})
    | (?P<select>{KEYWORD_START}SELECT{KEYWORD_END})
    | (?P<opening>(?:{KEYWORD_START}(?P<keyword>OPTIONAL|EXISTS|LATERAL)\s*)?\{{)
    | (?P<sign>[}}()*])""",
    re.IGNORECASE | re.VERBOSE,
)


@dataclass
class _Group:
    """What lies within one pair of braces."""

    sees_outside: bool = False  # its own filters do, as in an OPTIONAL
    is_in_exists: bool = False  # everything in it does
    is_select: bool = False
    selects_all: bool = False
    parentheses: int = 0
    has_values: bool = False  # this and the next may be in a group within it
    contains_it: bool = False
    gives_it: bool = False  # a value comes out of the group
    tests_it: bool = False  # in an expression of its own

    @property
    def is_out_of_reach(self) -> bool:
        if self.has_values or self.is_in_exists or self.gives_it:
            return False
        return self.contains_it if self.is_select else self.tests_it and not self.sees_outside

    def note(self, token: re.Match[str]) -> None:
        """One occurrence of the variable."""
        self.contains_it = True
        self.has_values |= bool(token["values"])
        self.tests_it |= self.parentheses > 0
        self.gives_it |= self.parentheses == 0

    def take_in(self, inner: "_Group") -> None:
        self.contains_it |= inner.contains_it
        self.has_values |= inner.has_values
        self.gives_it |= inner.gives_it and (self.selects_all or not self.is_select)

    def opened(self, keyword: str) -> "_Group":
        return _Group(bool(keyword), self.is_in_exists or keyword.upper() in ("EXISTS", "LATERAL"))

    def pass_sign(self, sign: str) -> None:
        self.selects_all |= sign == "*" and not self.parentheses
        self.parentheses += {"(": 1, ")": -1}.get(sign, 0)


def is_used_out_of_reach(query: str, name: str) -> bool:
    groups = [_Group()]
    for token in _TOKEN.finditer(masked(query)):
        group = groups[-1]
        if token["opening"]:
            groups.append(group.opened(token["keyword"] or ""))
        elif token[0] == "}" and len(groups) > 1:
            if groups.pop().is_out_of_reach:
                return True
            groups[-1].take_in(group)
        elif token["select"]:
            group.is_select = True
        elif token["sign"]:
            group.pass_sign(token[0])
        elif name in (variable[1:] for variable in re.findall(VARIABLE, token[0])):
            group.note(token)
    return False
