"""Works out how a text file is laid out, from its first rows: its comments, a title and a header."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

from ...._errors import SourceError, warn
from ..column_names import unique_names
from ..csv_options import SPACES, CsvFile
from . import decoding
from .csv_dialect import Dialect
from .csv_sample import CLEAR_COMMENT, COMMENT_MARKS, MOST_COLUMNS, VALUE, SampleRow, sample, table_width

_MOST_TITLE_ROWS = 20
_START_CHARACTERS = 2000
_PREAMBLE = r"\A[^\"]*?^"  # a record after a quote may be within a cell of a real table
_BIBLIOGRAPHIES = {  # how the first record of each format starts
    "BibTeX": re.compile(_PREAMBLE + r"@\w+ ?\{[^,\n]*, *\r?\n\s*[\w-]+\s*=", re.MULTILINE),
    "RIS": re.compile(_PREAMBLE + r"TY  - \w+ *\r?$", re.MULTILINE),
    "PubMed's format": re.compile(r"\A\s*PMID- \d"),
    "Web of Science's plain text": re.compile(r"\AFN .*\nVR \d"),
}
_USUAL_NAME = re.compile(r"(?i)source|target|from|to|src|dst|name|user|item|person|group|node\d?|(?:\w+_)?id")
_UNIT = re.compile(r"\[.+\]|\(.+\)|[$€£¥%]|°[CF]?|[kmcµ]?[gm]|km/h|m/s|m?s|min|m?[lL]|lbs?|kWh?|USD|EUR|GBP|years")


@dataclass(frozen=True)
class Layout:
    encoding: str
    dialect: Dialect
    skip: int  # the lines before the first row of data
    names: list[str]
    width: int  # of most rows, which is more than the names if they end in a separator
    header: bool
    comment: str  # what the comments at the top start with


def detect(file: CsvFile, label: str, first_part: Layout | None = None) -> Layout | None:
    """Return the layout, in which the user's options come before anything detected, or None for an empty file."""
    encoding = file.encoding or decoding.detect_encoding(file.path)
    blocks = decoding.blocks(file.path, encoding)
    text = next(blocks, b"").decode()
    _check_is_table(file, label, text)
    dialect, rows = sample(file, text, whole=next(blocks, None) is None)
    width = table_width(file, rows)
    comments = rows[: _comment_rows(file, rows, width)]
    mark = next((mark for mark in COMMENT_MARKS if comments and comments[0].text.startswith(mark)), "")
    rows = rows[len(comments) :]
    if comments and comments[0].text.startswith("%%MatrixMarket"):
        rows = rows[1:]  # the size of the matrix
    rows = rows[:1] + [row for row in rows[1:] if file.comment is not None or not CLEAR_COMMENT.match(row.text)]
    if not rows:
        return None
    if file.lists:
        return Layout(encoding, dialect, rows[0].end if file.header else rows[0].start, [], 0, bool(file.header), mark)

    _check_width(label, max(width, len(rows[0].cells)))
    if file.skip is None:
        rows = rows[_title_rows(label, rows, width, file.null) :]
    first = rows[0]
    _check_width(label, len(first.cells))
    names = _names_in_comment(file, comments, dialect, rows)
    header = names is None and _has_header(file, label, dialect, rows, first_part)
    skip = first.start
    if header:
        names = first.cells
        skip = rows[1].end if file.skip is None and _has_units(label, rows, file.null) else first.end
    columns = _without_spare_cells(names or [""] * len(first.cells), first.cells, width)
    if file.columns is not None:
        if len(file.columns) > len(columns) or any(first.cells[len(file.columns) :]):
            raise SourceError(f"{label} has {len(columns)} columns, but columns= names {len(file.columns)}")
        columns = list(file.columns)
    elif names is None and first_part and len(columns) == len(first_part.names):
        columns = first_part.names
    columns = unique_names([unicodedata.normalize("NFC", name) for name in columns])
    return Layout(encoding, dialect, skip, columns, max(width, len(columns)), names is not None, mark)


def _check_is_table(file: CsvFile, label: str, text: str) -> None:
    """Refuse what is often mistaken for a table. A bibliography passes if the user has said how to cut its lines."""
    if re.match(r"(?i)\s*<(?:!doctype|html|\?xml|table)", text):
        raise SourceError(f"{label} is a web page or XML, and not a table. Download it again, or save it as CSV.")
    if file.sep is not None or file.lists:
        return
    for name, record in _BIBLIOGRAPHIES.items():
        if record.search(text, 0, _START_CHARACTERS):
            raise SourceError(
                f"{label} is a bibliography in {name}, and not a table. Export it again as CSV or tab-delimited text, "
                "or convert it with a reference manager. If it is a table, name its separator: gg.csv(path, sep=',')."
            )


def _check_width(label: str, cells: int) -> None:
    if cells > MOST_COLUMNS:
        raise SourceError(
            f"{label} has a row of {cells:,} cells, and the limit is {MOST_COLUMNS:,} columns. If each line is a list "
            "of items, use gg.csv(path, lists=True). Otherwise give each value a row of its own."
        )


def _without_spare_cells(names: list[str], first: list[str], width: int) -> list[str]:
    """The first row may end in separators that the others lack."""
    return names if any(first[width:]) else names[:width]


def _comment_rows(file: CsvFile, rows: list[SampleRow], width: int) -> int:
    """Count the comments at the top. A row such as ``#id,name`` is one only if a header follows it."""
    if file.comment is not None:
        return 0
    for count, row in enumerate(rows):
        if not row.text.startswith(COMMENT_MARKS):
            return count
        if not CLEAR_COMMENT.match(row.text):
            fits = len(row.cells) == width or not any(row.cells[width:] or [True])
            if file.lists or (fits and not _surely_header(rows[count + 1 :], file.null)):
                return count
    return 0 if len(rows) == 1 and width > 1 else len(rows)


def _names_in_comment(
    file: CsvFile, comments: list[SampleRow], dialect: Dialect, rows: list[SampleRow]
) -> list[str] | None:
    """Return the names in a last comment such as ``# From,To``, if the rows have no header of their own."""
    alone = len(comments) == 1 and dialect.sep != SPACES  # it may be a header such as "# of seats" or "% change"
    if not comments or file.header is False or not comments[-1].text.startswith(("#", "%") if alone else "#"):
        return None
    last = comments[-1]
    names = [cell.strip() for cell in dialect.likeliest(last.text.lstrip("#% \t"), 0)[1].cells]
    if len(names) != len(rows[0].cells) or not _could_name_columns(names) or any(":" in name for name in names):
        return None
    prose = len(names) == 1 or dialect.sep == SPACES or any(" " in name for name in names)
    if _surely_header(rows, file.null) or (prose and _may_be_header(rows, file.null)):
        return None
    return last.cells if alone else names


def _could_name_columns(cells: list[str]) -> bool:
    return not any(VALUE.fullmatch(cell) for cell in cells)


def _filled(row: SampleRow) -> int:
    return sum(map(bool, row.cells))


def _title_rows(label: str, rows: list[SampleRow], width: int, nulls: tuple[str, ...]) -> int:
    """Count the rows above the header.

    A title has too few cells, or only its first, which a spreadsheet pads. Other rows count only if they have gaps,
    and a full row of names follows that stands above numbers or after a blank line.
    """
    used = max(place for row in rows for place, cell in enumerate(row.cells, 1) if cell)
    used = min(used, width)
    titles = 0
    for count, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        padded = width > 1 and not any(row.cells[1:]) and _could_name_columns(row.cells)
        if len(row.cells) >= used and not padded:
            titles = count if _could_name_columns(row.cells) and _filled(row) > 1 else 0
            break
    if _surely_header(rows[titles:], nulls) and _filled(rows[titles]) >= max(2, used - 1):
        return titles
    count = next((count for count, row in enumerate(rows[:_MOST_TITLE_ROWS]) if _filled(row) >= used), 0)
    if count <= titles or not _could_name_columns(rows[count].cells):
        return titles
    after_blank = rows[count].start > rows[count - 1].end
    sure = _surely_header(rows[count:], nulls)
    if sure or (after_blank and rows[titles].cells[0] and _may_be_header(rows[count:], nulls)):
        if not (sure and after_blank):
            warn(
                f"row {rows[count].start + 1} of {label} was taken as the header, and the rows above it were left out. "
                "To choose, give the number of lines above the header with gg.csv(path, skip=...)."
            )
        return count
    return titles


def _columns_below(rows: list[SampleRow], nulls: tuple[str, ...]) -> list[tuple[str, list[str]]]:
    """Return each cell of the first row with the values below it."""
    return [
        (cell, [row.cells[i] for row in rows[1:] if i < len(row.cells) and row.cells[i] not in nulls])
        for i, cell in enumerate(rows[0].cells if rows else ())
    ]


def _all_values(cells: list[str]) -> bool:
    return bool(cells) and all(map(VALUE.fullmatch, cells))


def _surely_header(rows: list[SampleRow], nulls: tuple[str, ...]) -> bool:
    """A word above a column of numbers makes a header."""
    return any(
        cell not in nulls and not VALUE.fullmatch(cell) and _all_values(below)
        for cell, below in _columns_below(rows, nulls)
    )


def _may_be_header(rows: list[SampleRow], nulls: tuple[str, ...]) -> bool:
    """So does any first row that does not look like data, as ``u1`` above ``u2`` does."""
    first = rows[0].cells
    columns = _columns_below(rows, nulls)
    seen = {cell for _, below in columns for cell in below}
    reappears = any(cell in below for cell, below in columns) or seen.issuperset(first)
    numbered = all(below and len({re.sub(r"\d+", "0", c) for c in (cell, *below)}) == 1 for cell, below in columns)
    return _could_name_columns(first) and not reappears and not numbered and "\\N" not in first


def _has_header(file: CsvFile, label: str, dialect: Dialect, rows: list[SampleRow], first_part: Layout | None) -> bool:
    if file.header is not None:
        return file.header
    first = rows[0].cells
    if first_part and first_part.header and {c.lower() for c in first} & {n.lower() for n in first_part.names}:
        return True
    if _surely_header(rows, file.null):
        return True
    if not _may_be_header(rows, file.null):
        return False
    if first_part and not first_part.header:
        return False
    if any(map(_USUAL_NAME.fullmatch, first)):
        return True
    header = dialect.sep not in (SPACES, "::") and first_part is None  # such files rarely have one
    if not header or any(cell in row.cells for row in rows[1:] for cell in first[:5] if cell):
        warn(
            f"it is not clear whether the first row of {label}, {rows[0].text[:80]!r}, names the columns. It was read "
            f"as {'the header' if header else 'data'}. To choose, use gg.csv(path, header=True) or header=False."
        )
    return header


def _has_units(label: str, rows: list[SampleRow], nulls: tuple[str, ...]) -> bool:
    """Return whether the row below the header holds only units, above columns of numbers."""
    filled = [(cell, below) for cell, below in _columns_below(rows[1:], nulls) if cell not in (*nulls, "-")]
    if not filled or not all(not VALUE.fullmatch(cell) and _all_values(below) for cell, below in filled):
        return False
    units = all(_UNIT.fullmatch(cell) for cell, _ in filled)
    if units or len(rows[1].cells) > 1:
        warn(
            f"row {rows[1].start + 1} of {label}, {rows[1].text[:80]!r}, looks like units or a second header, and was "
            f"{'left out' if units else 'read as data'}. To choose, use gg.csv(path, skip=..., columns=[...])."
        )
    return units
