"""The first rows of a text file, and the separator that cuts them best."""

from __future__ import annotations

import re
from collections import Counter
from itertools import dropwhile
from typing import NamedTuple

from ..csv_options import SPACES, CsvFile
from . import formats
from .csv_dialect import LINE, Dialect

VALUE = re.compile(r"[-+]?[\d.,]*\d(?:e[-+]?\d+)?|\d{4}-\d\d-\d\d.*|true|false", re.IGNORECASE)
"""A cell that is data, and so cannot be the name of a column."""

COMMENT_MARKS = ("#", "%", "//", "```")  # the last is the fence around a table that was copied from Markdown
CLEAR_COMMENT = re.compile(r"([#%])(?:\1| |$)|//(?: |$)|```")
"""The start of a line that is a comment, unlike ``#id`` or ``#ff0000``."""

MOST_COLUMNS = 20_000  # a sheet of Excel has at most 16,384
_SAMPLE_CHARACTERS = 1 << 18
_SAMPLE_ROWS = 500
_SEPARATORS = "\t;|,"  # a comma comes last, because it also turns up in numbers and prose
_TIMESTAMP = re.compile(r"[\d./-]{8,10} \d\d?:\d\d\S*(?: [AP]M)?")


class SampleRow(NamedTuple):
    text: str  # its first line
    cells: list[str]
    start: int  # the number of lines before it
    end: int  # the number of lines before the next row
    stray_quote: bool


def sample(file: CsvFile, text: str, *, whole: bool) -> tuple[Dialect, list[SampleRow]]:
    """Return the dialect, and the first rows that are not blank, skipped or declared to be comments."""
    position = line = 0
    while line < (file.skip or 0) and position < len(text) and (skipped := LINE.match(text, position)):
        position, line = skipped.end(), line + 1
    sep = file.sep
    if hint := re.compile(r"sep=([^\r\n])(?:\r\n|\n|\r)").match(text, position):  # Excel's
        position, line, sep = hint.end(), line + 1, sep or hint[1]
    quote = '"' if file.quote is None else file.quote
    candidates = [sep] if sep else [s for s in (*_SEPARATORS, "::") if s == "," or s in text[:_SAMPLE_CHARACTERS]]
    parsed = {s: _rows(file, Dialect(s, quote), text, position, line, whole) for s in candidates}
    bodies = {s: _without_comments(file, rows) for s, rows in parsed.items()}
    if sep is None:
        sep = _for_lists(bodies) if file.lists else _for_table(bodies)
    elif sep != " ":
        return Dialect(sep, quote), parsed[sep]
    if _regularity(bodies[sep]) < 1:
        spaced = _rows(file, Dialect(SPACES, quote), text, position, line, whole)
        if sep == " " or _spaces_separate(file, _without_comments(file, spaced), sep):
            return Dialect(SPACES, quote), spaced
    return Dialect(sep, quote), parsed[sep]


def _rows(file: CsvFile, dialect: Dialect, text: str, position: int, line: int, whole: bool) -> list[SampleRow]:
    rows: list[SampleRow] = []
    wanted, room = _SAMPLE_ROWS, _SAMPLE_CHARACTERS
    while position < len(text) and wanted > 0 and (room > 0 or wanted > _SAMPLE_ROWS - 3):
        first_line = LINE.match(text, position)
        assert first_line
        declared = bool(file.comment and first_line[1].lstrip(" ").startswith(file.comment))
        comment = declared or (file.comment is None and bool(CLEAR_COMMENT.match(first_line[1])))
        _, row = dialect.likeliest(text, position, one_line=comment or file.lists)
        if row.stray is not None and not whole and rows and dialect.is_open(text, row.stray):
            break
        lines = len(LINE.findall(text, position, row.end)) - text.endswith(("\n", "\r"), position, row.end)
        too_wide = len(row.cells) > MOST_COLUMNS  # so only their number matters
        cells = row.cells if too_wide else [cell.strip().strip("\0") for cell in row.cells]
        if any(cells) and not declared:
            rows.append(SampleRow(first_line[1].strip(" "), cells, line, line + lines, row.stray is not None))
            if not comment or len(rows) > 20 * _SAMPLE_ROWS:
                wanted, room = wanted - 1, room - (row.end - position)
        position, line = row.end, line + lines
    return rows


def _without_comments(file: CsvFile, rows: list[SampleRow]) -> list[SampleRow]:
    if file.comment is not None:
        return rows
    rows = [row for row in rows if not CLEAR_COMMENT.match(row.text)] or rows
    return list(dropwhile(lambda row: row.text.startswith(COMMENT_MARKS), rows)) or rows


def _usual_width(rows: list[SampleRow]) -> int:
    counts = Counter(len(row.cells) for row in rows)
    return max(counts, key=lambda width: (counts[width], width), default=0)


def table_width(file: CsvFile, rows: list[SampleRow]) -> int:
    """Return the number of cells that most rows have."""
    return _usual_width(_without_comments(file, rows))


def _regularity(rows: list[SampleRow]) -> float:
    """Return the share of the rows that a separator cuts into the usual number of cells, if that is more than one."""
    width = _usual_width(rows)
    return sum(len(row.cells) == width for row in rows) / len(rows) if width > 1 else 0


def _for_table(bodies: dict[str, list[SampleRow]]) -> str:
    def fit(sep: str) -> tuple[float, int]:
        return _regularity(bodies[sep]), _usual_width(bodies[sep])

    def strays(sep: str) -> int:
        return sum(row.stray_quote for row in bodies[sep])

    best = max((sep for sep in bodies if sep != "::"), key=lambda sep: (fit(sep)[0], -strays(sep)))
    if "::" in bodies and fit("::") > fit(best) and all("::" in row.text for row in bodies["::"][:1]):
        best = "::"
    return best if fit(best)[0] else ","


def _for_lists(bodies: dict[str, list[SampleRow]]) -> str:
    lines_cut = {sep: sum(len(row.cells) > 1 for row in rows) for sep, rows in bodies.items()}
    best = max(lines_cut, key=lambda sep: lines_cut[sep])
    return best if lines_cut[best] else ","


def _spaces_separate(file: CsvFile, rows: list[SampleRow], rival: str) -> bool:
    """Return whether spaces separate cells, and are not just those within one column of names or times."""
    if not rows or all(_TIMESTAMP.fullmatch(row.text) for row in rows[-2:]):
        return False
    below = rows[1:] or rows
    with_rival = [rival in row.text for row in rows]
    if rival == "\t":
        if not any(" " in row.text for row in below):
            return False
    elif with_rival[0] or sum(with_rival) > (0 if file.lists else len(rows) / 2):
        return False
    cells = [cell for row in below for cell in row.cells]
    named_for_separator = formats.suffix(file.path) in (".csv", ".tsv", ".tab", ".psv")
    if file.lists:
        has_tabs = any("\t" in row.text for row in rows)
        return all(map(VALUE.fullmatch, cells)) or not (named_for_separator or has_tabs)
    if min(_usual_width(below), len(rows[0].cells)) > 1 and all(map(VALUE.fullmatch, cells)):
        return True
    if _regularity(rows) < 1 or (named_for_separator and not any("  " in row.text for row in rows)):
        return False
    firsts = {row.cells[0] for row in below}
    full_names = all(cell.istitle() and not cell[-1].isdigit() for cell in cells)
    return not full_names or any("  " in row.text or row.cells[1] in firsts for row in rows)
