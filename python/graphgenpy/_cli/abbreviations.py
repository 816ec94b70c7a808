"""Keeps the meaning of a shortened flag, such as --lim for --limit, when a later flag starts with the same letters."""

from __future__ import annotations

from collections.abc import Sequence

_FIRST_FLAGS = {
    "tables": "--help",
    "suggest": "--help --limit",
    "explain": "--help --param --postpone",
    "extract": "--help --param --postpone --output --format --raw --directed --no-directed --self-loops "
    "--representation --memory-limit",
    "run": "--help --param --top --timeout --memory-limit",
    "explore": "--help --host --port --no-browser",
}
"""The flags that each command had in the first release."""


def spell_out(argv: Sequence[str]) -> list[str]:
    """Replace each argument that is short for just one of its command's first flags by that flag."""
    flags = _FIRST_FLAGS.get(argv[0], "").split() if argv else []
    spelled = list(argv)
    for place, argument in enumerate(argv):
        if argument == "--":
            break
        start, equals, value = argument.partition("=")
        meant = [flag for flag in flags if flag.startswith(start)]
        if start.startswith("--") and len(meant) == 1:
            spelled[place] = meant[0] + equals + value
    return spelled
