"""The `Authorization` header for another store: a Bearer token, or a password by Basic or Digest."""

import base64
import hashlib
import os
import re
import secrets
from collections.abc import Sequence
from typing import NamedTuple

_DIGEST_HASHES = {"MD5": "md5", "SHA": "sha1", "SHA-256": "sha256", "SHA-512-256": "sha512_256"}
_DIGEST_START = re.compile(r"(?:^|,)\s*Digest\s", re.IGNORECASE)
_PARAMETER = re.compile(r'\s*([\w-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*))\s*,?')


class DigestRequest(NamedTuple):
    """What sets one request that answers a Digest challenge apart from the next."""

    method: str
    path: str
    number: int  # counts the answers to this challenge, from 1
    own_nonce: str


def _digest_challenge(header: str) -> dict[str, str]:
    """Return the parameters of the Digest challenge in a `WWW-Authenticate` header, which may offer other schemes."""
    start = _DIGEST_START.search(header)
    if start is None:
        return {}
    challenge = {}
    position = start.end()
    while parameter := _PARAMETER.match(header, position):
        name, in_quotes, bare = parameter.groups("")
        challenge[name.lower()] = re.sub(r"\\(.)", r"\1", in_quotes) or bare
        position = parameter.end()
    return challenge


def _hash_name(challenge: dict[str, str]) -> str | None:
    algorithm = challenge.get("algorithm", "MD5").upper()
    return _DIGEST_HASHES.get(algorithm.removesuffix("-SESS"))


def _quoted(text: str) -> str:
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped}"'


def _as_header_text(text: str) -> str:
    """Return the text's UTF-8 bytes as Latin-1 characters, which is how http.client holds a header."""
    return text.encode().decode("latin-1")


def digest_header(challenge: dict[str, str], user: str, password: str, request: DigestRequest) -> str:
    """Answer a Digest challenge, as RFC 7616 3.4 says. urllib's handler lacks SHA-256 and UTF-8."""

    def hashed(*parts: str) -> str:
        return hashlib.new(_hash_name(challenge) or "", ":".join(parts).encode("latin-1")).hexdigest()

    method, path, count, own_nonce = request
    user = _as_header_text(user)
    realm = challenge.get("realm", "")
    nonce = challenge["nonce"]
    algorithm = challenge.get("algorithm", "MD5")
    secret = hashed(user, realm, _as_header_text(password))
    if algorithm.upper().endswith("-SESS"):
        secret = hashed(secret, nonce, own_nonce)

    fields = [f"username={_quoted(user)}", f"realm={_quoted(realm)}", f"nonce={_quoted(nonce)}", f"uri={_quoted(path)}"]
    if "qop" in challenge:
        response = hashed(secret, nonce, f"{count:08x}", own_nonce, "auth", hashed(method, path))
        fields += ["qop=auth", f"nc={count:08x}", f'cnonce="{own_nonce}"']
    else:
        response = hashed(secret, nonce, hashed(method, path))
    fields += [f'response="{response}"', f"algorithm={algorithm}"]
    if "opaque" in challenge:
        fields.append(f"opaque={_quoted(challenge['opaque'])}")
    return "Digest " + ", ".join(fields)


class Credentials:
    """The credentials in the environment, and what the store has asked for. A password is tried by Basic first."""

    def __init__(self) -> None:
        self._token = os.environ.get("BIANMU_TOKEN", "")
        self._user = os.environ.get("BIANMU_USER", "")
        self._password = os.environ.get("BIANMU_PASSWORD", "")
        self._uses_basic = True
        self._challenge: dict[str, str] = {}
        self._answers = 0  # to that challenge

    @property
    def has_password(self) -> bool:
        return bool(self._user) and not self._token

    def header(self, path: str) -> str:
        """Return the header's value for the next request, or nothing if it should have none."""
        if self._token:
            return f"Bearer {self._token}"
        if self._challenge:
            self._answers += 1
            request = DigestRequest("POST", path, self._answers, secrets.token_hex(8))
            return digest_header(self._challenge, self._user, self._password, request)
        if self._user and self._uses_basic:
            return "Basic " + base64.b64encode(f"{self._user}:{self._password}".encode()).decode()
        return ""

    def choose_scheme(self, challenges: Sequence[str]) -> None:
        """Choose the next request's scheme from the `WWW-Authenticate` headers of a 401.

        If they offer no Digest, the next request has no credentials, since only then does Virtuoso make its offer.
        """
        offers = map(_digest_challenge, challenges)
        usable = [offer for offer in offers if "nonce" in offer and _hash_name(offer)]
        self._challenge = usable[0] if usable else {}
        self._answers = 0
        self._uses_basic = False

    def go_back_to_basic(self) -> None:
        """Go back to Basic after an address has refused every scheme, since the store's next address may take it."""
        self._challenge = {}
        self._uses_basic = True
