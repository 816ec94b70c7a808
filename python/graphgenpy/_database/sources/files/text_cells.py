"""Tidies columns of text, so that cells that read the same are the same."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

FEW_CELLS = 32
"""Python looks at so many cells in less time than a call of Arrow takes, which counts where columns are thousands."""

_COMBINING = (  # the characters that can merge with the one before them
    r"[\x{300}-\x{36f}"  # Latin, Greek and Cyrillic accents
    r"\x{653}-\x{655}\x{1161}-\x{11c2}\x{3099}\x{309a}"  # Arabic, Korean and Japanese
    r"\x{93c}\x{9be}\x{9d7}\x{b3e}\x{b56}\x{b57}\x{bbe}\x{bd7}\x{c56}\x{cc2}\x{cd5}\x{cd6}\x{d3e}\x{d57}"  # Indic
    r"\x{dca}\x{dcf}\x{ddf}\x{102e}\x{1b35}]"  # Sinhala, Burmese and Balinese
)
_FIRST_BYTES = b"\xcc\xcd\xd9\xe0\xe1\xe3"  # of those, in UTF-8


def _bytes(column: Any) -> Any:
    return np.frombuffer(column.buffers()[2] or b"", np.uint8)


def text_array(texts: Sequence[bytes]) -> Any:
    """Return UTF-8 as an array. Arrow's own `array` and `scalar` would import pandas, which takes 50 MB."""
    offsets = np.cumsum([0, *map(len, texts)], dtype=np.int32)
    return pa.Array.from_buffers(pa.string(), len(texts), [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(texts))])


def contains(text: bytes, pattern: str, kind: Any) -> bool:
    """Search text or binary. Arrow's regular expressions take linear time, and are much faster than Python's."""
    return bool(pc.match_substring_regex(text_array([text]).view(kind), pattern).true_count)


def tidy(column: Any, nulls: Sequence[str]) -> Any:
    """Trim the cells, compose their accents, and make NULL of those that stand for it."""
    signed = _bytes(column).view(np.int8)  # so that a byte that is not ASCII is the least
    if signed.min(initial=127) <= ord(" "):
        if not signed.all():  # fixed-width exports pad with NUL
            column = pc.utf8_trim(column, "\0 ")
        column = compose(pc.utf8_trim_whitespace(column))
    if len(column) <= FEW_CELLS and set(nulls).isdisjoint(column.to_pylist()):
        return column
    encoded = [null.encode() for null in nulls]
    if pc.min(pc.binary_length(column)).as_py() > max(map(len, encoded)):
        return column
    missing = pc.is_in(column, text_array(encoded))
    return pc.if_else(missing, pa.nulls(1, pa.string())[0], column) if missing.true_count else column


def compose(column: Any) -> Any:
    """Put the cells that have separate accents, as macOS writes them, in Unicode's composed form (NFC)."""
    if _bytes(column).max(initial=0) < min(_FIRST_BYTES):
        return column
    text = column.buffers()[2].to_pybytes()
    if not any(byte in text for byte in _FIRST_BYTES) or not contains(text, _COMBINING, pa.string()):
        return column
    marked = pc.match_substring_regex(column, _COMBINING)
    if not marked.true_count:
        return column
    distinct = column.filter(marked).dictionary_encode()
    composed = pa.array([unicodedata.normalize("NFC", text) for text in distinct.dictionary.to_pylist()], pa.string())
    return pc.replace_with_mask(column, marked, composed.take(distinct.indices))
