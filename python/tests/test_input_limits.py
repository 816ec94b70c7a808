"""Input past a limit is refused with an error that states the limit, and input near it is read."""

import json

import pyarrow.compute as pc
import pytest
from table_files import read, save, types

import graphgenpy as gg
from graphgenpy._database.sources.files import csv_layout, parts

PIECES = "Edges(A, B) :- t(P, L), A in split(L, ';'), B in split(L, ';')."
ELEMENTS = "Edges(A, B) :- t(P, L), A in L, B in L."


def with_cells(make_db, engine, *cells):
    """Each cell is a list of texts, with how many times each is repeated."""

    def joined(cell):
        if engine == "sqlite":
            return " || ".join(f"replace(hex(zeroblob({count})), '00', '{text}')" for text, count in cell)
        return "concat(" + ", ".join(f"repeat('{text}', {count})" for text, count in cell) + ")"

    rows = ", ".join(f"({number}, {joined(cell)})" for number, cell in enumerate(cells))
    kind = "longtext" if engine == "mariadb" else "text"
    return make_db(engine, f"CREATE TABLE t (p int, l {kind}); INSERT INTO t VALUES {rows}")


def test_a_cell_of_too_many_pieces_is_refused(make_db, engine):
    most = 50_000 if engine == "mariadb" else 2_000_000
    db = with_cells(make_db, engine, [("a;b", 1)], [("a;", most), ("b", 1)])
    with pytest.raises(gg.GraphGenError, match=f"more than {most:,} pieces.*a;a;a"):
        db.extract(PIECES)


def test_a_long_cell_of_few_pieces_is_read(make_db, engine):
    g = with_cells(make_db, engine, [("a;b", 1), (" ", 2_000_000), ("c;d", 1)], [("a;d", 1)]).extract(
        "Edges(P, Q) :- t(P, L), t(Q, M), 'd' in split(L, ';'), 'a' in split(M, ';'), P < Q."
    )
    assert list(g.edges()) == [(0, 1)]


def test_deeply_nested_json_in_a_cell_is_refused(make_db, engine):
    db = with_cells(make_db, engine, [("[1, 2]", 1)], [("[", 100_000), ("1", 1), ("]", 100_000)])
    with pytest.raises(gg.GraphGenError, match="not a JSON array|single values") as refusal:
        db.extract(ELEMENTS)
    assert len(str(refusal.value)) < 1000


@pytest.mark.parametrize("title", ["", "Report\n"])
def test_a_text_file_has_a_limit_on_its_columns(tmp_path, monkeypatch, title):
    with pytest.raises(gg.SourceError, match="a row of 200,001 cells, and the limit is 20,000 columns"):
        read(save(tmp_path / "wide.csv", title + "a" + ",a" * 200_000 + "\n1" + ",1" * 200_000))
    monkeypatch.setattr(csv_layout, "MOST_COLUMNS", 2)
    assert read(save(tmp_path / "fits.csv", "a,b\n1,2\n")) == [("a", "b"), (1, 2)]


def test_the_columns_of_a_wide_file_do_not_each_compile_patterns(tmp_path, monkeypatch):
    """Arrow compiles a pattern at each call, which would take most of the time of a file of thousands of columns."""
    calls = []
    match = pc.match_substring_regex
    monkeypatch.setattr(pc, "match_substring_regex", lambda *arguments: calls.append(1) or match(*arguments))
    path = save(tmp_path / "wide.csv", ",".join(["word,7,0.5,2020-03-14"] * 50))
    assert types(gg.csv(path, header=False)) == ("VARCHAR", "BIGINT", "DOUBLE", "DATE") * 50
    assert len(calls) < 10


def test_the_items_of_a_line_and_the_pieces_of_a_cell_are_not_columns(tmp_path):
    items = ",".join(map(str, range(30_000)))
    assert read(gg.csv(save(tmp_path / "basket.txt", items), lists=True))[0] == ("line", "items")
    assert read(save(tmp_path / "t.tsv", f"id\titems\n1\t{items}\n"))[0] == ("id", "items")


@pytest.mark.parametrize(
    ("line", "limit"),
    [
        (json.dumps({f"k{i}": 1 for i in range(2001)}), "2,000 different keys"),
        (json.dumps({f"k{i}": {f"j{j}": 1 for j in range(50)} for i in range(50)}), "2,000 different keys"),
        ('{"a":' * 101 + "1" + "}" * 101, "100 deep"),
        ('{"a":' + "[" * 1_000_000, "100 deep"),
    ],
    ids=["keys", "inner keys", "objects", "arrays"],
)
def test_the_limits_of_json_lines(tmp_path, line, limit):
    with pytest.raises(gg.SourceError, match=limit):
        read(save(tmp_path / "t.jsonl", line))


def test_a_pattern_ends_among_links_that_lead_in_a_circle(tmp_path):
    save(tmp_path / "a.csv", "n\n1\n")
    save(tmp_path / "inner/b.csv", "n\n2\n")
    for link in ("x", "y", "inner/z"):
        (tmp_path / link).symlink_to(tmp_path)
    assert read(tmp_path / "**/*.csv") == read(tmp_path / "**") == [("n",), (1,), (2,)]


@pytest.mark.parametrize("name", ["", "*.csv", "**/*.csv"])
def test_a_table_has_a_limit_on_its_files(tmp_path, monkeypatch, name):
    monkeypatch.setattr(parts, "MOST_PARTS", 2)
    for number in range(3):
        save(tmp_path / f"part-{number}.csv", "n\n1\n")
    with pytest.raises(gg.SourceError, match="more than 2 files"):
        read(tmp_path / name)
