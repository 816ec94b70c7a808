"""Text files that are not plain CSV: comments, other separators, stray quotes, lists and slips of the hand."""

import csv
import gzip
import io
import lzma
import random

import pytest
from table_files import read, save, types

import graphgenpy as gg
from graphgenpy._database.sources.files import decoding, inflating, spool

AB, UNNAMED = ("a", "b"), ("column1", "column2")


@pytest.fixture
def saved(tmp_path):
    return lambda content, name="t.txt": save(tmp_path / name, content)


@pytest.fixture
def small_blocks(monkeypatch):
    """Make a file of a few hundred bytes take the way of a large one."""
    monkeypatch.setattr(inflating, "CHUNK_BYTES", 128)
    monkeypatch.setattr(spool, "HELD_BYTES", 256)


UNDERSTOOD = {
    "rows end in a separator": ("a\tb\nx\t1\t\ny\t2\t\n", [AB, ("x", 1), ("y", 2)]),
    "rows of words do": ("PT\tUT\nJ\tW1\t\nJ\tW2\t\n", [("PT", "UT"), ("J", "W1"), ("J", "W2")]),
    "a title of two words": ("Our members\nfull name,b\nann lee,1\n", [("full name", "b"), ("ann lee", 1)]),
    "some rows do": ("a,b\nx,1,\ny,2\nz,3,,\nw,4\n", [AB, ("x", 1), ("y", 2), ("z", 3), ("w", 4)]),
    "only the header does": ("a,b,\nx,1\ny,2\n", [AB, ("x", 1), ("y", 2)]),
    "every line does": ("a,b,\nx,1,\n", [(*AB, "column3"), ("x", 1, None)]),
    "names in a comment": ("# A toy\n# Nodes: 4, Edges: 3\n# a\tb\n1\t2\n", [AB, (1, 2)]),
    "comments everywhere": ("# by Ann, Monday\na,b\n1,2\n# half, way\n3,4\n#end\n", [AB, (1, 2), (3, 4)]),
    "a quote in a comment": ('# the "best\na,b\n1,"x"\n# "more\n2,"y"\n', [AB, (1, "x"), (2, "y")]),
    "many comments": ("## note\n" * 700 + "a,b\n1,2\n", [AB, (1, 2)]),
    "percent comments": ("% sym unweighted\n% 2 3 3\n1 2\n2 3\n", [UNNAMED, (1, 2), (2, 3)]),
    "a matrix's size": ("%%MatrixMarket matrix coordinate pattern\n3 3 1\n1 2\n", [UNNAMED, (1, 2)]),
    "hashtags are data": ("a,b\n#go,1\n#rust,2\n", [AB, ("#go", 1), ("#rust", 2)]),
    "a name with a hash": ("#id,b\n1,2\n", [("#id", "b"), (1, 2)]),
    "a name that looks like a comment": ("# of seats,b\n1,2\n", [("# of seats", "b"), (1, 2)]),
    "a name with a percent sign": ("% change,b\n1,2\n", [("% change", "b"), (1, 2)]),
    "a code fence": ("```csv\na,b\n1,2\n```\n", [AB, (1, 2)]),
    "runs of spaces": ("  a   b \r\n 10   2\r\n\r\n  3\t 4  \r\n", [AB, (10, 2), (3, 4)]),
    "spaces and quotes": ('a b\n"Ann Lee"  1\n Bo 2 \n', [AB, ("Ann Lee", 1), ("Bo", 2)]),
    "spaces between words": ("ann bo\nann cy\n", [UNNAMED, ("ann", "bo"), ("ann", "cy")]),
    "one column of names": ("Full Name\nAnn Lee\nBo Chan\n", [("Full Name",), ("Ann Lee",), ("Bo Chan",)]),
    "one column of addresses": ("address\n1 Elm St\n2 Oak St\n", [("address",), ("1 Elm St",), ("2 Oak St",)]),
    "two colons": ("1::Up, Up: II\n2::A|B\n", [UNNAMED, (1, "Up, Up: II"), (2, "A|B")]),
    "two colons in a cell": ("1,std::map\n2,std::set\n", [UNNAMED, (1, "std::map"), (2, "std::set")]),
    "a space before a quote": ('a, b\n1, "x, y"\n2, "z" \n', [AB, (1, "x, y"), (2, "z")]),
    "backslashes before quotes": ('a,b\n1,"x \\"y\\", z"\n2,"c:\\"\n', [AB, (1, 'x "y", z'), (2, "c:\\")]),
    "another separator within quotes": ('"x|y","1"\n"z|w","2"\n', [UNNAMED, ("x|y", 1), ("z|w", 2)]),
    "inches": ('a,b\n1,12" vinyl\n2,7"\n', [AB, (1, '12" vinyl'), (2, '7"')]),
    "a cell of several lines": ('a,b\n1,"x\n# y\r\n\nz"\n2,w\n', [AB, (1, "x\n# y\r\n\nz"), (2, "w")]),
    "NUL as padding": ("a,b\n1,x\0\0\n", [AB, (1, "x")]),
    "numbered ids without a header": ("u1,g1\nu2,g2\n", [UNNAMED, ("u1", "g1"), ("u2", "g2")]),
    "details above the header": ("Made by,Ann,\n,,\na,b,c\n1,2,3\n", [(*AB, "c"), (1, 2, 3)]),
    "a firm called Total": ("a,b\nBP,UK\nEni,IT\nTotal,FR\n", [AB, ("BP", "UK"), ("Eni", "IT"), ("Total", "FR")]),
}


@pytest.mark.parametrize("kind", UNDERSTOOD)
def test_a_layout_is_understood_without_a_warning(saved, kind):
    text, expected = UNDERSTOOD[kind]
    assert read(saved(text)) == expected


DOUBTFUL = {
    "a quote never closed": ('a,b\n1,"x\n2,y\n', "quote=''", [(1, '"x'), (2, "y")]),
    "a quoted first word": ('a,b\n"Al" Y,"x, y"\nB,z\n', "row 2", [('"Al" Y', "x, y"), ("B", "z")]),
    "quotes within quotes": ('a,b\n1,"a "b" c, d"\n2,d\n3,e\n', "stray", [(1, 'a "b" c, d'), (2, "d"), (3, "e")]),
    "rows between quotes": ('a\tb\n1\t"x\n2\ty\n3\t12"\n', "quote=''", [(1, '"x'), (2, "y"), (3, '12"')]),
    "the same with commas": ('a,b\n1,"x\n2,12"\n', "whole rows", [(1, "x\n2,12")]),
    "a row or a comment": ("a,b\nx,1\n# y,2\n", "comment='#'", [("x", 1), ("# y", 2)]),
    "a short row or a comment": ("a,b\nx,1\n#y\n", "left out", [("x", 1)]),
    "a header or a row": ("ann bo\ncy di\n", "header=True", [("ann", "bo"), ("cy", "di")]),
    "two rows of names": ("Who,,Sums\na,b,c\nx,y,1\n", "skip=", [("x", "y", 1)]),
    "units": ("a,b\n,kg\nx,1\n", "units", [("x", 1)]),
    "totals": ("a,b\n7,1\n8,2\nTotal,3\n", "left out", [(7, 1), (8, 2)]),
    "perhaps totals": ("a,b\nx,1\ny,2\nTotal,9\n", "read as data", [("x", 1), ("y", 2), ("Total", 9)]),
    "a note below": ("a,b\n7,1\n8,2\nDraft,\n", "note", [("7", 1), ("8", 2), ("Draft", None)]),
    "a stray period": ("a,b\n1,go\n2,go.\n", "period", [(1, "go"), (2, "go.")]),
    "a no-break space": ("a,b\n1,x\xa0y\n", "no-break", [(1, "x\xa0y")]),
    "full-width digits": ("a,b\n１,x\n2,y\n", "full-width", [("１", "x"), ("2", "y")]),
    "points between semicolons": ("a;b\nx;2.500\ny;7\n", "thousands", [("x", 2.5), ("y", 7.0)]),
    "thousands or decimals": ("a\tb\nx\t1,250\ny\t7\n", "thousands", [("x", 1.25), ("y", 7.0)]),
}


@pytest.mark.parametrize("kind", DOUBTFUL)
def test_a_guess_comes_with_a_warning(saved, kind):
    text, message, rows = DOUBTFUL[kind]
    with pytest.warns(gg.GraphGenWarning, match=message):
        assert read(saved(text))[1:] == rows


@pytest.mark.parametrize(
    ("text", "options", "rows"),
    [
        ('a,b\n1,"x\n2,12"\n', {"quote": ""}, [(1, '"x'), (2, '12"')]),
        ('a,b\n1,"x\n2,12"\n', {"quote": '"'}, [(1, "x\n2,12")]),
        ("a,b\n1,'x, ''y'''\n", {"quote": "'"}, [(1, "x, 'y'")]),
        ("--x,y\na,b\n1,2\n--3,4\n", {"comment": "--"}, [(1, 2)]),
        ("a,b\n# x,1\n", {"comment": ""}, [("# x", 1)]),
        ('1,"2\n\n3,4\na,b\n5,6\n', {"skip": 3}, [(5, 6)]),
        ('a<>b\n1<>"x<>y"\n', {"sep": "<>"}, [(1, "x<>y")]),
        ("a¦b\n1¦x\n", {"sep": "¦"}, [(1, "x")]),
        ("a b\n1   2\n", {"sep": " "}, [(1, 2)]),
        ("a b c\n1  2\n", {"sep": " "}, [(1, None, 2)]),
        ("A B\nAnn Lee\n", {"sep": r"\s+", "header": True}, [("Ann", "Lee")]),
    ],
)
def test_an_option_decides(saved, text, options, rows):
    assert read(gg.csv(saved(text), **options))[1:] == rows


@pytest.mark.parametrize(
    "options", [{"sep": ""}, {"sep": "\\t"}, {"quote": "''"}, {"quote": ","}, {"skip": -1}, {"comment": "\n"}]
)
def test_a_wrong_option_is_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        gg.csv("t.csv", **options)


@pytest.mark.parametrize(
    ("text", "options", "rows"),
    [
        ("tea, jam,,\n\nsalt\n", {}, [(1, "['tea', 'jam']"), (3, "['salt']")]),
        ('# baskets\r"a, b",c\rd\r', {}, [(2, "['a, b', 'c']"), (3, "['d']")]),
        ("1 2  3 \n4\n", {}, [(1, "[1, 2, 3]"), (2, "[4]")]),
        ("whole milk;jam\nrye bread\n", {}, [(1, "['whole milk', 'jam']"), (2, "['rye bread']")]),
        ("items\n007,7\n", {"header": True}, [(2, "['007', '7']")]),
    ],
)
def test_lines_of_any_length_are_lists(saved, text, options, rows):
    assert read(gg.csv(saved(text), lists=True, **options)) == [("line", "items"), *rows]


def test_baskets_give_a_graph_and_are_suggested_where_rows_are_ragged(saved):
    path = saved("tea,jam,rice\ntea,jam\nsalt\n", "basket.csv")
    rule = "Edges(A, B, weight = count(N)) :- basket(N, L), A in L, B in L."
    assert gg.connect(gg.csv(path, lists=True)).extract(rule).get_edge_data("jam", "tea") == {"weight": 2}
    with pytest.raises(gg.SourceError, match="lists=True"):
        read(path)


@pytest.mark.parametrize("seed", range(8))
def test_blocks_may_end_anywhere(saved, small_blocks, seed):
    rng = random.Random(seed)
    sep, line_end = rng.choice(",\t;"), rng.choice(["\n", "\r\n"])
    pieces = ["x", "é", '"', sep, "\n", "\n\n# ", " "]
    rows = [(i, "x" + "".join(rng.choices(pieces, k=rng.randrange(40))) + "y") for i in range(30)]
    text = io.StringIO()
    csv.writer(text, delimiter=sep, lineterminator=line_end).writerows([AB, (-1, "x\ny"), *rows])
    assert read(saved(text.getvalue()))[2:] == rows


@pytest.mark.parametrize(
    ("early", "late", "kind"),
    [
        ("", "x", "VARCHAR"),
        ("1", "1.5", "DOUBLE"),
        ("1", "1,5", "DOUBLE"),
        ("1.50", "x", "VARCHAR"),
        ("1.5", "1,5", "VARCHAR"),
        ("1", "0x1F", "VARCHAR"),
        ("1", "+7", "VARCHAR"),
        ("-1", "-07", "VARCHAR"),
        ("0", "-", "VARCHAR"),
        ("1", "7 7", "VARCHAR"),
        ("1", "true", "VARCHAR"),
        ("1", "9223372036854775808", "VARCHAR"),
        ("9007199254740993", "0.5", "VARCHAR"),
        ("2020-01-01", "2020-01-01 10:00", "TIMESTAMP"),
    ],
)
def test_a_late_value_widens_the_whole_column(saved, small_blocks, early, late, kind):
    path = saved("a;b\n" + "".join(f"{i};{early}\n" for i in range(120)) + f"120;{late}\n")
    rows = read(path)[1:]
    assert (types(path)[1], [row[0] for row in rows]) == (kind, list(range(121)))
    assert kind != "VARCHAR" or (rows[0][1], rows[-1][1]) == (early or None, late)


def test_a_table_of_many_columns(saved, small_blocks):
    rows = [tuple(range(first, first + 300)) for first in range(5)]
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    assert read(saved(text))[1:] == rows


def test_a_late_fault_has_its_line_number(saved, small_blocks):
    with pytest.raises(gg.SourceError, match="row 202 of .* has 1 cells"):
        read(saved("a,b\n" + '1,"x\ny"\n' * 100 + "2\n"))


def test_temporary_files_go_with_the_database(saved, small_blocks, tmp_path, monkeypatch):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    with gg.connect(saved("a,b\n" + "1,2\n" * 200)) as db:
        assert (db.tables["t"].rows, len(list(scratch.rglob("*.parquet")))) == (200, 1)
    assert not list(scratch.rglob("*.parquet"))


def test_xz_is_read_and_a_cut_file_is_refused(saved):
    assert read(saved(lzma.compress(b"a,b\n1,2\n"), "t.csv.xz")) == [AB, (1, 2)]
    with pytest.raises(gg.SourceError, match="whole"):
        read(saved(gzip.compress(b"a,b\n" + b"1,2\n" * 100)[:-12], "t.csv.gz"))


def test_the_limits_of_a_text_file(saved, small_blocks, monkeypatch):
    monkeypatch.setattr(decoding, "MOST_LINE_BYTES", 1 << 10)
    with pytest.raises(gg.SourceError, match="a line of more than"):
        read(saved("a,b\n1," + "x" * 2000))
    monkeypatch.setattr(inflating, "_ALWAYS_ALLOWED_BYTES", 0)
    with pytest.raises(gg.SourceError, match="inflates to more than 500 times"):
        read(saved(gzip.compress(b"1,2\n" * 250_000), "t.csv.gz"))


BIBTEX = "@article{key1,\n  author = {Ann and Bo},\n  year = 2020\n}\n"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("BibTeX", BIBTEX),
        ("BibTeX", "An export\r\n\r\n" + BIBTEX.replace("\n", "\r\n")),
        ("RIS", "\ufeffTY  - JOUR\r\nAU  - Ann, A.\r\nER  - \r\n"),
        ("PubMed", "PMID- 1\nTI  - Joins\n"),
        ("Web of Science", "FN An export\nVR 1.0\nPT J\n"),
    ],
)
def test_a_bibliography_is_refused_by_its_name(tmp_path, name, text):
    with pytest.raises(gg.SourceError, match=f"bibliography in {name}.* as CSV"):
        read(save(tmp_path / "export.txt", text))


def test_a_cell_may_hold_a_bibliography(tmp_path):
    assert read(save(tmp_path / "t.csv", f'id,entry\n1,"See:\n{BIBTEX}"\n'))[0] == ("id", "entry")


def test_a_stray_word_among_numbers_is_shown_without_sql(tmp_path):
    db = gg.connect(save(tmp_path / "t.csv", "a,b,w\n1,2,3\n2,3,oops\n3,4,7\n"))
    with pytest.raises(gg.SourceError, match="'oops'.* column w\nThe query uses a column of text") as failure:
        db.extract("Edges(A, B) :- t(A, B, W), W > 5.")
    assert "CAST" not in str(failure.value)


def test_a_file_that_does_not_fit_gets_advice_about_the_file(tmp_path):
    db = gg.connect(save(tmp_path / "t.csv", "a,b\n" + "1,2\n" * 1_500_000))
    with pytest.raises(gg.MemoryLimitError, match="allowed. Save the table as Parquet.* or raise memory_limit"):
        db.extract("Edges(A, B) :- t(A, B).", memory_limit="10MB")
