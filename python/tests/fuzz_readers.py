"""Feeds the readers of table files with mutated examples. Each must give rows or a GraphGenError, and soon.

    python python/tests/fuzz_readers.py --time 10m [csv lists jsonl workbook]

The same seed gives the same inputs. An input that fails is kept in build/fuzz.
"""

import argparse
import datetime
import io
import json
import random
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from itertools import count
from pathlib import Path

import openpyxl
from table_files import read, save

import graphgenpy as gg

MOST_CPU_SECONDS = 5
MOST_BYTES = 200_000

TABLES = [
    'id,name,when\n1,"Lee, ""Ann""",2020-03-14\n2,"two\nlines",2020-03-15 09:05:01+01:00\n',
    "sep=;\r\nReport 2020\r\n\r\nwho;amount\r\nZoë;1.250,5\r\nBo;7\r\nTotal;1257,5\r\n",
    "# a comment\n% another\n1  2\t0.5\n2  3\t1e9\n",
    "| a | b |\n|---|---|\n| 1 | x |\n| 2 | NA |\n",
    'a\tb\n"say \\"hi\\""\ttrue\n5" nail\t\\N\n',
    "1::1193::5\n2::661::3\n",
]
LISTS = ['milk,bread\n\neggs\n"a, b",c,,\n', "# baskets\n1 2 3\n4  5\n", "a;b\r\nc\r\n", "1\t2\t3\n9\n"]
JSON_LINES = [
    '{"id": 1, "venue": {"name": "VLDB"}, "authors": [{"name": "Ann"}, {"name": "Bo"}]}\n{"id": 2.5, "venue": null}\n',
    '{"a": [1, [2]], "A": "2020-03-14", "": true}\n// a comment\n{"a": 9223372036854775807, "a.b": "\\ud83d"}\n',
    '{"t": "2020-03-14T09:05:01Z", "m": {"x": {"y": []}}}\r\n{"t": NaN, "m": [{"x": 1}, 2]}\r\n',
]
TEXT_PIECES = [
    *(piece.encode() for piece in "\"',;|\t \r\n\\#%\0\x1f\x0b\x85\u2028\ufeff{}[]:.-eé²٣"),
    *(b"\xff\xfe", b"\xfe\xff", b"\xc3", b'""', b"\r\n", b"::", b"```", b"sep=", b"null", b"1e999", b"9" * 20),
    *(b"0000-00-00", b"9999-12-31 23:59:60", b"\\u0000", b"\\udc00", b'{"a":', b'"a":{},', b"[{}]", b"Total"),
]
XML_PIECES = [
    *(b"<", b">", b'"', b"-1", b"1e308", b"NaN", b"4294967295", b"XFD1048576", b"A0", b"&#0;", b"_x000D_", b"_xD800_"),
    *(b' t="e"', b' t="d"', b' t="b"', b' s="1"', b"<row>", b"</row>", b"<c><v>1</v></c>", b"<f>1</f>", b"<c "),
]


def mutate(rng, data, pieces):
    for _ in range(rng.choice((1, 1, 2, 3, 8))):
        start = rng.randrange(len(data) + 1)
        end = min(start + rng.choice((0, 1, 1, 2, 5, 20)), len(data))
        other = rng.randrange(len(data) + 1)
        replacements = [b"", rng.randbytes(1), data[other : other + rng.randrange(40)], *rng.choices(pieces, k=4)]
        replacement = rng.choice(replacements)
        if rng.random() < 0.05:  # long runs find the patterns that backtrack
            replacement *= rng.choice((30, 1000, 30_000))
        data = (data[:start] + replacement + data[end:])[:MOST_BYTES]
    return data


def mutated_text(rng, examples):
    encoding = rng.choice(["utf-8"] * 8 + ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
    return mutate(rng, rng.choice(examples).encode(encoding), TEXT_PIECES)


def workbook_members():
    book = openpyxl.Workbook()
    book.active.append(["who", "amount", "when", "paid"])
    book.active.append(["Ann", 1.5, datetime.datetime(2020, 3, 14, 9, 5), True])
    book.active.append([None, "=B2*2", datetime.time(9, 5), datetime.timedelta(hours=30)])
    book.active.merge_cells("A2:A3")
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as archive:
        return {name: archive.read(name) for name in archive.namelist() if not name.startswith("docProps/")}


def mutated_workbook(rng):
    """Mostly mutate the XML within the archive, since a checksum hides any other change from the parser."""
    members = workbook_members()
    target = rng.choice(["xl/worksheets/sheet1.xml"] * 12 + ["xl/workbook.xml", "xl/styles.xml", *members, None, None])
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        for name, data in members.items():
            content = mutate(rng, data, XML_PIECES) if name == target else data
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    data = bytearray(saved.getvalue())
    if target is None:
        for _ in range(3):
            data[-rng.randrange(1, 600)] = rng.randrange(256)  # the archive's directory is at its end
    return bytes(data)


def read_json_lines(path):
    """Also check that no line is lost, where Python alone can tell how many there are."""
    rows = read(path)[1:]
    try:
        objects = [json.loads(line.decode()) for line in path.read_bytes().splitlines() if line.strip()]
    except ValueError:
        return
    assert len(rows) == len(objects), f"{len(objects)} lines gave {len(rows)} rows"


READERS = {  # the file's suffix, what makes its content, and what reads it
    "csv": (".csv", lambda rng: mutated_text(rng, TABLES), read),
    "lists": (".txt", lambda rng: mutated_text(rng, LISTS), lambda path: read(gg.csv(path, lists=True))),
    "jsonl": (".jsonl", lambda rng: mutated_text(rng, JSON_LINES), read_json_lines),
    "workbook": (".xlsx", mutated_workbook, read),
}


def write_input(reader, seed, folder):
    suffix, make, _ = READERS[reader]
    return save(folder / f"{reader}-{seed}{suffix}", make(random.Random(seed)))


def is_read(reader, path):
    """Return whether the file gives rows, or False if it is properly refused."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", gg.GraphGenWarning)
        try:
            READERS[reader][2](path)
        except gg.GraphGenError:
            return False
    return True


def fuzz(reader, seconds, first_seed):
    """Return the number of inputs that failed."""
    deadline = time.monotonic() + seconds
    accepted = failed = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in count(first_seed):
            if time.monotonic() > deadline:
                break
            path = write_input(reader, seed, Path(folder))
            started = time.process_time()
            try:
                accepted += is_read(reader, path)
                assert time.process_time() - started < MOST_CPU_SECONDS, "it took too long"
            except Exception:
                failed += 1
                kept = save(Path("build/fuzz") / path.name, path.read_bytes())
                print(f"{kept}: {traceback.format_exc(limit=-2)}", flush=True)
            path.unlink()
    print(f"{reader}: {seed - first_seed:,} inputs, of which {accepted:,} gave rows and {failed:,} failed", flush=True)
    return failed


def duration(text):
    return float(text[:-1]) * {"s": 1, "m": 60, "h": 3600}[text[-1]]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("readers", nargs="*", default=list(READERS), help="by default, all")
    parser.add_argument("--time", type=duration, default="10m", help="for each reader, such as 30s or 10m")
    parser.add_argument("--seed", type=int, default=0, help="that of the first input")
    options = parser.parse_args()
    failures = [fuzz(reader, options.time, options.seed) for reader in options.readers]
    sys.exit(any(failures))


if __name__ == "__main__":
    main()
