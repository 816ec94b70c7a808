"""Guesses the code page of text that is not UTF-8.

chardet scores each code page by how much the text then looks like a language. A table gives it little to go on, since
it holds names and not prose, so two things are added: a word is written in one script, and Windows-1252 is by far the
most common answer.
"""

from __future__ import annotations

import re
from typing import NamedTuple

import chardet

WESTERN = "cp1252"
_LATIN = (WESTERN, "cp1250", "iso8859-2", "cp1254", "cp1257", "mac-roman", "cp850")
_OTHER_ALPHABETS = ("cp1251", "koi8-r", "cp866", "cp1253", "cp1255", "cp1256", "cp874")
_EAST_ASIAN = ("cp932", "euc-jp", "gb18030", "big5hkscs", "cp949")

_CLEAR_LEAD = 1.5  # by this factor a score must beat Windows-1252's to win, and every other to be sure
_LEAST_SCORE = 0.01
_NO_MATCH = 0.1  # the confidence that chardet gives when nothing fits
_LATIN_BESIDE_OTHER = re.compile(r"[A-Za-z][^\W\x00-\u024f]|[^\W\x00-\u024f][A-Za-z]")
_ASCII = bytes(range(128))
_ASCII_LETTER = re.compile(rb"[A-Za-z]")
_LONG_RUN = re.compile(rb"[\x80-\xff]{4}")  # words in the Latin alphabet have their accents between plain letters
_OTHER_LETTER = re.compile(r"[^\W\x00-\u024f]")


class Guess(NamedTuple):
    encoding: str
    rival: str | None  # one that fits nearly as well, and gives other text


def guess(words: bytes) -> Guess:
    """Return the likeliest code page for a sample of words that are not ASCII."""
    texts = {}
    for encoding in (*_LATIN, *_OTHER_ALPHABETS, *_EAST_ASIAN):
        try:
            text = words.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding in _LATIN or not _mixes_scripts(text):
            texts[encoding] = text
    scores = {encoding: _score(text, encoding) for encoding, text in texts.items()}
    if _LONG_RUN.search(words) and 2 * len(_ASCII_LETTER.findall(words)) < len(words.translate(None, _ASCII)):
        scores = {encoding: score for encoding, score in scores.items() if encoding not in _LATIN} or scores
    ranked = sorted(scores, key=lambda encoding: -scores[encoding])
    best = ranked[0]
    lead = 1 if best == "cp1254" else _CLEAR_LEAD  # Turkish replaces only letters that are rare outside Iceland
    if WESTERN in scores and scores[best] < max(_LEAST_SCORE, lead * scores[WESTERN]):
        best = WESTERN
    if texts.get(WESTERN) == texts[best]:
        best = WESTERN
    rivals = (other for other in ranked if texts[other] != texts[best] and _CLEAR_LEAD * scores[other] > scores[best])
    return Guess(best, next(rivals, None))


def _mixes_scripts(text: str) -> bool:
    """Return whether many letters of another script touch Latin ones, as misread accents do."""
    return 2 * len(_LATIN_BESIDE_OTHER.findall(text)) >= len(_OTHER_LETTER.findall(text))


def _score(text: str, encoding: str) -> float:
    """Exports often write names in capitals, which no language model expects, so those are scored in lower case."""
    sample = (text.lower() if text.isupper() else text).encode(encoding, "ignore")
    if not sample:  # the words were of bytes that this code page can decode but not encode
        return 0.0
    found = chardet.detect(sample, include_encodings=[encoding], no_match_encoding=encoding)
    return 0.0 if found["confidence"] == _NO_MATCH else found["confidence"]
