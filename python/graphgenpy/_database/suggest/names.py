"""What the names of tables and columns say, in English and in any of the usual casings."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

_ID_WORDS = {"id", "key", "uuid", "fk", "ref"}
_PERIODS = {"year", "season", "semester", "term", "quarter"}
_MEASURES = re.compile(r"amount|count|price|cost|total|rating|score|weight|quantity|qty|salary|age|time|timestamp|date")
_TIME_WORDS = {"at", "on", "date", "time", "timestamp", "datetime", "ts", "day"}
_STARTS = {"start", "started", "starts", "begin", "begins", "from", "in", "since", "joined", "arrival", "admitted"}
_FINISHES = {"end", "ended", "ends", "finish", "stop", "to", "out", "until", "left", "departure", "discharged"}
_OTHER_TIMES = re.compile(r"updat|modif|edit|chang|last|birth|born|death|delet|expir|due|requir")
_PARTS_OF_NAMES = {"first", "last", "middle", "given", "family", "full", "display", "nick", "short", "long", "file"}
_ENDS = (
    ("source", "target"),
    ("source", "destination"),
    ("src", "dst"),
    ("from", "to"),
    ("origin", "dest"),
    ("origin", "destination"),
    ("parent", "child"),
    ("follower", "followee"),
    ("follower", "followed"),
    ("sender", "recipient"),
    ("sender", "receiver"),
    ("citing", "cited"),
    ("home", "away"),
    ("a", "b"),
    ("u", "v"),
    ("1", "2"),
)
_IRREGULAR = {"person": "people", "child": "children", "movie": "movies", "series": "series", "staff": "staff"}
_ABBREVIATIONS = {  # only those that are not words themselves, as "cat" and "pub" are
    "acct": "account",
    "addr": "address",
    "appt": "appointment",
    "conf": "conference",
    "ctry": "country",
    "cust": "customer",
    "dept": "department",
    "dest": "destination",
    "div": "division",
    "emp": "employee",
    "franch": "franchise",
    "grp": "group",
    "lg": "league",
    "loc": "location",
    "mfr": "manufacturer",
    "mgr": "manager",
    "msg": "message",
    "org": "organization",
    "proj": "project",
    "supp": "supplier",
    "txn": "transaction",
    "usr": "user",
    "yr": "year",
}
_PEOPLE = re.compile(
    r"person|user|customer|author|actor|player|employee|student|member|instructor|patient|client|owner|creator|assignee|"
    r"follower|followee|followed|friend|sender|recipient|reviewer|reporter|editor|director|composer|guest|buyer|seller|by"
)
_CLASSES = re.compile(r"type|status|state|kind|level|priority|mode|flag|via|method|currency|locale|zone|agent|license")
_BOOKKEEPING = re.compile(r"(created|updated|modified|edited|deleted|changed) by|last (edit|modif|updat)")


@lru_cache(maxsize=1 << 14)
def words(name: str) -> tuple[str, ...]:
    """Split `homeTeamID`, `home_team_id` or `Home Team Id` into lower-case words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=\D)(?=\d)", " ", name.replace("(s)", ""))
    return tuple(re.findall(r"[^\W_]+", spaced.lower())) or (name,)


def squash(name: str) -> str:
    """Return a name without its casing and separators."""
    return "".join(words(name))


def is_id(column: str) -> bool:
    return words(column)[-1] in _ID_WORDS or bool(re.fullmatch(r"\w{3,}key", words(column)[-1]))


def is_generic(column: str) -> bool:
    """Return whether a name could belong to the key of any table."""
    return squash(column) in (*_ID_WORDS, "code", "name", "no", "pk") or bool(re.fullmatch(r"column\d+", column))


def is_period(column: str) -> bool:
    return stem(column) in _PERIODS


def is_measure(column: str) -> bool:
    parts = words(column)
    return bool(_MEASURES.fullmatch(parts[-1])) or "per" in parts[1:]


def is_incidental(column: str) -> bool:
    """Return whether a column sorts rows into a few classes, as a status does, or says who last touched them."""
    return bool(_CLASSES.fullmatch(stem(column).rpartition(" ")[2]) or _BOOKKEEPING.match(stem(column)))


def common_prefix(columns: Sequence[str]) -> str:
    """Return the letter or two that start every column's name, as "o " does in `o_orderkey` and `o_clerk`."""
    first, *others = {words(column)[0] for column in columns}
    return f"{first} " if len(first) <= 2 and not others else ""


def stem(column: str) -> str:
    """Return what a column refers to: "home team" for `homeTeamID`, "part" for `l_partkey`."""
    parts = words(column)
    if len(parts) == 2 and len(parts[0]) <= 2 and (joined := re.fullmatch(r"(\w{3,})key", parts[1])):
        return joined[1]
    return " ".join(parts[:-1] if len(parts) > 1 and parts[-1] in _ID_WORDS else parts)


def common_end(first: str, second: str) -> str | None:
    """Return what two columns hold if they are named as the ends of an edge: "user" for `from_user` and `to_user`."""
    a = stem(first).split()
    b = stem(second).split()
    differing = [(x, y) for x, y in zip(a, b, strict=False) if x != y]
    if len(a) != len(b) or len(differing) != 1 or differing[0] not in _ENDS:
        return None
    shared = " ".join(word for word in a if word in b)
    return None if shared == "column" else shared or "node"


def named_thing(column: str) -> str | None:
    """Return what a column holds the names of: "director" for `director_name`."""
    *first, last = words(column)
    return " ".join(first) if last == "name" and first and first[-1] not in _PARTS_OF_NAMES else None


def is_time(column: str) -> bool:
    return words(column)[-1] in _TIME_WORDS or words(column)[0] in ("date", "time")


def is_other_time(column: str) -> bool:
    """Return whether a time says something else than when its row took place, as `last_update` does."""
    return any(map(_OTHER_TIMES.match, words(column)))


def is_time_of_entry(column: str) -> bool:
    """Return whether a time says when the row was written, which may be later than what it records."""
    return any(word.startswith(("creat", "insert")) for word in words(column))


def is_start_and_end(first: str, second: str) -> bool:
    """Return whether two columns are named as the ends of a period, as `from_date` and `to_date` are."""
    a = words(first)
    b = words(second)
    differing = [(x, y) for x, y in zip(a, b, strict=False) if x != y]
    return len(a) == len(b) and len(differing) == 1 and differing[0][0] in _STARTS and differing[0][1] in _FINISHES


def singular(table: str) -> str:
    *first, last = words(table)
    for one, many in _IRREGULAR.items():
        if last == many:
            return " ".join([*first, one])
    for ending, replacement in ((r"(?<=..)ies$", "y"), (r"(?<=ss|ch|sh)es$|(?<=x)es$", ""), (r"(?<=.[^sui])s$", "")):
        last, changed = re.subn(ending, replacement, last)
        if changed:
            break
    return " ".join([*first, last])


def spelled_out(noun: str) -> str:
    """Return a noun with its usual abbreviations in full: "home league" for "home lg"."""
    return " ".join(_ABBREVIATIONS.get(word, word) for word in noun.split(" "))


def plural(noun: str) -> str:
    first, space, last = noun.rpartition(" ")
    if last in _IRREGULAR:
        return first + space + _IRREGULAR[last]
    if last in _IRREGULAR.values() or re.search(r"[^aiosu]s$", noun):  # a column may be named in the plural already
        return noun
    if re.search(r"[^aeiou]y$", noun):
        return noun[:-1] + "ies"
    return noun + ("es" if re.search(r"(s|x|ch|sh)$", noun) else "s")


def with_article(noun: str) -> str:
    return f"{'an' if re.match('[aeio]|u(?!se|ni)', noun) else 'a'} {noun}"


@lru_cache(maxsize=1 << 10)
def is_person(noun: str) -> bool:
    return bool(_PEOPLE.fullmatch(noun.rpartition(" ")[2]))
