"""A harvester's arguments, and the errors that the protocol defines for them."""

import re
from datetime import UTC, datetime
from typing import NamedTuple

Arguments = dict[str, str]  # all but the verb

TIME_FORMAT = "%Y-%m-%dT%H:%M:%SZ"
_TIME_LENGTH = len("2001-01-01T00:00:00Z")
_SPEC = r"[A-Za-z0-9\-_.!~*'()]+"
_DAY_OR_TIME = r"[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}:[0-9]{2}Z)?"
# What the response's schema allows in the request that it echoes.
_PATTERNS = {
    "metadataPrefix": _SPEC,
    "set": f"{_SPEC}(:{_SPEC})*",
    "identifier": r"(?:[\w\-.~:/?@!$&'()*+,;=]|%[0-9A-Fa-f]{2})+",
    "resumptionToken": r"[\x20-\x7e]+",
    "from": _DAY_OR_TIME,
    "until": _DAY_OR_TIME,
}
_TOKEN = re.compile(r"(?P<after>[0-9]{1,15}),(?P<first>[^,]{20}),(?P<last>[^,]{20}),(?P<profile>[a-z0-9-]*)")


class OaiError(Exception):
    """An error that is reported inside a response of status 200."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message


class Selection(NamedTuple):
    """Which records a list holds."""

    after: int  # the place of the last record that has been listed
    first_time: str
    last_time: str
    profile_id: str  # the set, or nothing for all

    def token(self) -> str:
        """A token holds the whole request and the last place, so it outlives restarts and loads."""
        return f"{self.after},{self.first_time},{self.last_time},{self.profile_id}"


def time_now() -> str:
    return datetime.now(UTC).strftime(TIME_FORMAT)


def is_well_formed(name: str, value: str) -> bool:
    return re.fullmatch(_PATTERNS[name], value) is not None


def check_prefix(arguments: Arguments) -> None:
    if "metadataPrefix" not in arguments:
        raise OaiError("badArgument", "metadataPrefix is required.")
    if arguments["metadataPrefix"] != "oai_dc":
        raise OaiError("cannotDisseminateFormat", "The one format is oai_dc.")


def _to_the_second(day_or_time: str, time_of_day: str) -> str:
    if len(day_or_time) == _TIME_LENGTH:
        return day_or_time
    return f"{day_or_time}T{time_of_day}Z"


def _in_order(first: str, last: str) -> bool:
    try:
        return datetime.strptime(first, TIME_FORMAT) <= datetime.strptime(last, TIME_FORMAT)
    except ValueError:
        return False


def _first_selection(arguments: Arguments) -> Selection:
    first = _to_the_second(arguments.get("from", "0001-01-01"), "00:00:00")
    last = _to_the_second(arguments.get("until", "9999-12-31"), "23:59:59")
    granularities = {len(arguments[name]) for name in ("from", "until") if name in arguments}
    if not _in_order(first, last) or len(granularities) > 1:
        raise OaiError("badArgument", "from and until must be real dates of one granularity, in order.")
    check_prefix(arguments)
    return Selection(0, first, last, arguments.get("set", ""))


def selection_of(arguments: Arguments) -> Selection:
    """What a list verb asks for, whether it starts a list or resumes one."""
    if "resumptionToken" not in arguments:
        return _first_selection(arguments)
    if len(arguments) > 1:
        raise OaiError("badArgument", "resumptionToken must come alone.")
    token = _TOKEN.fullmatch(arguments["resumptionToken"])
    if token is None:
        raise OaiError("badResumptionToken", "This is not one of our tokens.")
    return Selection(int(token["after"]), token["first"], token["last"], token["profile"])
