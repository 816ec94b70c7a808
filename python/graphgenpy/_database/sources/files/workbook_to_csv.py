"""A program that lists a workbook's sheets, or writes one as CSV. It prints its answer as JSON.

    python workbook_to_csv.py MOST_BYTES MOST_CELLS WORKBOOK [SHEET CSV_FILE]

It runs in a process of its own, because calamine ends its process when it cannot allocate a sheet. In some of its
versions, two cells in opposite corners of a tiny workbook are enough for that. It imports nothing of graphgenpy, so
that it starts quickly.
"""

from __future__ import annotations

import contextlib
import csv
import datetime
import json
import os
import sys
from collections.abc import Iterator
from typing import Any

_SMALL_BOOK_BYTES = 1 << 20


def _text(cell: object) -> str:
    """A workbook has only floats, so whole ones are written as the integers that it shows."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else repr(cell)
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return str(cell).replace("\0", "")


def _sheet_names(book: Any, path: str) -> list[str]:
    """Leave out charts, and the empty sheets of a book that is small enough to look into."""
    names = [sheet.name for sheet in book.sheets_metadata if str(sheet.typ).endswith("WorkSheet")]
    small = os.path.getsize(path) < _SMALL_BOOK_BYTES
    return [name for name in names if not small or book.get_sheet_by_name(name).height]


def _rows(sheet: Any) -> Iterator[list[str]]:
    """Yield the rows from the sheet's first, without the empty columns on the left.

    A cell that is merged downwards gives its value to each of its rows. One that is also merged across is a title.
    """
    if not sheet.height:
        return
    top, left = sheet.start
    last_rows = {
        (row, column - left): last_row
        for (row, column), (last_row, last_column) in sheet.merged_cell_ranges or ()
        if column == last_column
    }
    tops = {row for row, _ in last_rows}
    merged: dict[int, tuple[int, str]] = {}
    yield from [[]] * top
    for number, cells in enumerate(sheet.to_python(), top):
        row = [_text(cell) for cell in cells]
        if number in tops:
            merged |= {i: (last_rows[number, i], text) for i, text in enumerate(row) if (number, i) in last_rows}
        for place, (last_row, text) in merged.items():
            if number <= last_row:
                row[place] = text
        yield row


def _answer(most_cells: int, path: str, sheet_name: str | None = None, target: str = "") -> dict[str, Any]:
    import python_calamine

    try:
        book = python_calamine.CalamineWorkbook.from_path(path)
        if sheet_name is None:
            return {"sheets": _sheet_names(book, path)}
        sheet = book.get_sheet_by_name(sheet_name)
    except python_calamine.PasswordError:
        return {"error": "it has a password. Save a copy without one."}
    except (python_calamine.CalamineError, OSError) as error:
        if "limit exceeded" in str(error):
            raise MemoryError from None
        return {"error": f"{error}. Check that it opens in a spreadsheet program, and save it again."}
    if sheet.height * sheet.width > most_cells:
        raise MemoryError
    with open(target, "w", encoding="utf-8", errors="replace", newline="") as file:
        csv.writer(file).writerows(_rows(sheet))
    return {}


def main(most_bytes: str, most_cells: str, *arguments: str) -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):  # macOS refuses the second
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (int(most_bytes), int(most_bytes)))
    print(json.dumps(_answer(int(most_cells), *arguments)))


if __name__ == "__main__":
    main(*sys.argv[1:])
