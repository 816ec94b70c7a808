"""Removes the passwords from a server's address, so that the rest can be shown and used again."""

from __future__ import annotations

import re
from urllib.parse import unquote

_URL = re.compile(r"(?P<scheme>[\w+]+://)(?P<login>[^/@]*@(?:[^/?]*@)?)?(?P<place>[^?]*)\??(?P<options>.*)", re.DOTALL)
_SETTING = re.compile(r"(?P<name>[^\s=]+)\s*=\s*(?:'(?:\\.|[^'\\])*'|(?:\\.|\S)*)", re.DOTALL | re.ASCII)
_SECRET = re.compile(r"(password|passwd|secret|_key)$")
_KEY_FILE = re.compile(r"ssl[-_]key")  # MySQL's option names a file, while PostgreSQL's SCRAM keys are themselves given


def without_passwords(address: str) -> str:
    """Return a URL or a key=value string with all its other settings, such as those for TLS, as they were written."""
    url = _URL.fullmatch(address)
    if url is None:
        return " ".join(setting[0] for setting in _SETTING.finditer(address) if not _is_secret(setting["name"]))
    user = (url["login"] or "").removesuffix("@").partition(":")[0]
    options = [option for option in url["options"].split("&") if option and not _is_secret(option.partition("=")[0])]
    login = f"{user}@" if user else ""
    query = f"?{'&'.join(options)}" if options else ""
    return f"{url['scheme']}{login}{url['place']}{query}"


def _is_secret(written: str) -> bool:
    name = unquote(written).strip().lower()
    return bool(_SECRET.search(name)) and not _KEY_FILE.fullmatch(name)
