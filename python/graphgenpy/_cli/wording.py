"""Puts errors and warnings in the command's own terms.

The library advises Python's calls and arguments, as in `gg.csv(path, header=True)` or `pass weight=None`. Those become
flags, as in `--header` and `pass -p weight=null`. The rules that a message quotes are indented, and stay as they are.
"""

from __future__ import annotations

import argparse
import json
import re
import shlex

from . import file_flags
from .algorithms import METHODS, parameters_of

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_VALUE = rf"{_QUOTED}|\{{.*?\}}|\[\.\.\.\]|\.\.\.|True|False|None|-?\d+(?:\.\d+)?(?:e-?\d+)?"
_ARGUMENT = re.compile(rf"(?<![\w'\"$-])(?<!-p )(?P<name>[a-z_]+)=(?P<value>{_VALUE}|(?=[ ;,]|$))")
_CSV_CALL = re.compile(rf"gg\.csv\(paths?, (?P<arguments>(?:{_QUOTED}|[^)])*)\)")
_METHOD_CALL = re.compile(rf"(?:\bg\.|(?<![\w.]))(?P<name>{'|'.join(METHODS)})\((?P<arguments>(?:\w+=[^()]*)?)\)")
_BARE_NAME = r"(?<![\w$-])(?P<bare>memory_limit|max_group_size|min_weight|max_weight|self_loops)\b"
_ADVICE = re.compile(rf"(?<!\w)(?:{_QUOTED})|{_ARGUMENT.pattern}|{_BARE_NAME}")  # what is in quotes is the user's

_GRAPH_OPTIONS = ("directed", "combine", "postpone", "self_loops", "params", "groups", "raw", "replace", "format")
_OTHER_OPTIONS = ("weight", "value", "time", "within", "model", "tail", "alpha", "min_weight", "max_weight")
_FLAGS = {"types": "--type", "params": "-p", "model": "--backbone", "groups": "--keep-groups"}
_PLACEHOLDERS = {"skip": "LINES", "columns": "A,B", "encoding": "NAME"}

# Each is a pattern and its replacement, in the order in which they apply.
_PHRASES = (
    (r"within=datetime\.timedelta\(seconds=([^)]*)\)", r"--within \1s"),
    (r"That is a part of the graph's query\..*", "To use it, give `graphgenpy extract` this rule and an Edges rule."),
    (r"Name them after the table, as in nodes=.*", "Name them with --nodes-key COLUMN"),
    (r"use gg\.csv\(path, \.\.\.\) with", "use"),
    (r"give gg\.csv the option", "add"),
    (r"gg\.csv takes that too, as in", "you can also add"),
    (r"pass a dict from table names to files", "name each table with --with-table NAME=FILES"),
    (r"Pass pathlib\.Path\(.*\) to read it", "No file has that name"),
    (r",? or pass it as a data frame|,? as with dtype=.* in pandas| If you have a connection to it, pass that\.", ""),
    (r"Keep it in a file, or pass its tables as data frames: .*", "Keep it in a file"),
    (r"a weight threshold or subgraph\(\)", "a weight threshold or `graphgenpy run subgraph`"),
    (r"For a \.ggraph snapshot use save\(\)", "For a snapshot, end the name in .ggraph"),
    (r"those come from save\(\)", "make one with `graphgenpy extract SOURCE QUERY -o FILE.ggraph`"),
    (r"\bsave\(\)", "-o FILE.ggraph"),
    (r"\bset format to \"([\w-]+)\"", r"add --format \1"),
    (r"\bset format to,", "set --format to,"),
    (r"(?<=or )None(?=, not)|(?<=one of )None", "null"),
    (r"\br('\\s\+')", r"\1"),
    (r"\bwrite_table\(\) writes to (.*?);.*", r"--into writes to \1; for a file, use -o FILE"),
    (r"\b(?:write_table|store)\(\) did not make", "graphgenpy did not make"),
    (r"^describe\(\) lists no groups", "no groups are listed"),
    (r"^max_supersteps and timeout must", "--timeout must"),
    (r"\b(raise|longer) timeout\b", r"\1 --timeout"),
    (r"\bNone \(NULL\)|(?<=holds )None|(?<=is )None(?=, and nothing)|(?<=Leave the )None", "null"),
)
_PHRASES_OUTSIDE_RUN = (
    (r"^(sep|quote|comment|skip|null|columns|encoding|nodes|within|scale) (?=must|cannot|is a duration)", r"--\1 "),
    (r'combine="sum", "min", "max" or "mean"', "--combine sum, min, max or mean"),
    (r" [\w ]+, pass weight=None\.|,? or pass weight=None", ""),
    (r"\bmean weight=\"([^\"]*)\"", r"mean --by \1"),
    (r"\bfilter_edges\(min_weight=0\)", "--min-weight 0 and a second command, `graphgenpy run backbone`"),
)


def explain_error(error: BaseException, args: argparse.Namespace) -> str:
    """Return the message for an error. Python words those of the operating system for programmers."""
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, MemoryError):
        return "the machine ran out of memory. Narrow the graph, or lower --memory-limit so that work is split sooner"
    if isinstance(error, OverflowError):
        return "a number on the command line is too large"
    return reword(str(error), args)


def reword(message: str, args: argparse.Namespace) -> str:
    """Return a message of the library with its advice in terms of the command that is running."""
    algorithm = getattr(args, "algorithm", None)
    return "\n".join(line if line.startswith("    ") else _line(line, algorithm) for line in message.split("\n"))


def _line(text: str, algorithm: str | None) -> str:
    """Reword one line. With an `algorithm` the command is `run`, where that algorithm's arguments go in -p."""
    own = parameters_of(algorithm) if algorithm in METHODS else {}
    for pattern, replacement in _PHRASES + (() if algorithm else _PHRASES_OUTSIDE_RUN):
        text = re.sub(pattern, replacement, text)
    text = re.sub(r"With project, pass gg\.split\((.*)\) in place of .*", _split_flag, text)
    text = _CSV_CALL.sub(lambda call: re.sub(r", (?=\w+=)", " ", call["arguments"]), text)
    text = _METHOD_CALL.sub(_run_command, text)

    def respell(found: re.Match[str]) -> str:
        if found["name"]:
            return _setting(found) if found["name"] in own else _flag(found)
        is_flag = found["bare"] and found["bare"] not in own
        return f"--{found['bare'].replace('_', '-')}" if is_flag else found[0]

    return _ADVICE.sub(respell, text)


def _split_flag(advice: re.Match[str]) -> str:
    return f"With project, add --split {shlex.quote('='.join(json.loads(f'[{advice[1]}]')))}."


def _run_command(call: re.Match[str]) -> str:
    settings = map(_setting, _ARGUMENT.finditer(call["arguments"]))
    return f"`{' '.join(['graphgenpy run', call['name'], *settings])}`"


def _setting(argument: re.Match[str]) -> str:
    value = {"None": "null", "True": "true", "False": "false"}.get(argument["value"]) or _word(argument["value"])
    return f"-p {argument['name']}={value}"


def _flag(argument: re.Match[str]) -> str:
    name, value = argument["name"], argument["value"]
    if name not in file_flags.OPTIONS + _GRAPH_OPTIONS + _OTHER_OPTIONS:
        return argument[0]
    flag = _FLAGS.get(name, f"--{name.replace('_', '-')}")
    if value in ("True", ""):
        return flag
    if value == "False":
        return flag.replace("--", "--no-")
    if value.endswith(("...", "...]")):
        return f"{flag} {_PLACEHOLDERS.get(name, 'VALUE')}"
    if value.startswith("{"):
        key, _, given = value[1:-1].rpartition(": ")
        return f"{flag} {shlex.quote(f'{_unquoted(key)}={_unquoted(given)}'.replace('=...', '=VALUE'))}"
    return f"{flag} {_word(value)}"


def _word(value: str) -> str:
    return shlex.quote(_unquoted(value))


def _unquoted(value: str) -> str:
    return value[1:-1] if re.fullmatch(_QUOTED, value) else value
