"""Table files as people, Windows and spreadsheets save them."""

import gzip

import pytest
from table_files import save

import graphgenpy as gg

CLEAN = "person,club,fee\nJörn,chess,1.5\nAnn,chess,2.25\nAnn,go,0.5\nBo,go,4\nCy,go,3.5\n"
QUERY = "Edges(A, B) :- member(person: A, club: C, fee: F), member(person: B, club: C), F > 1."
EDGES = [("Ann", "Jörn"), ("Bo", "Ann"), ("Bo", "Cy"), ("Cy", "Ann"), ("Cy", "Bo"), ("Jörn", "Ann")]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")

VARIANTS = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "semicolons and decimal commas": EUROPEAN.encode(),
    "Excel's separator line": f"sep=;\n{EUROPEAN}".encode(),
    "tabs": CLEAN.replace(",", "\t").encode(),
    "title": f"Members in 2024\n\n{CLEAN}".encode(),
    "padded title": f"Members in 2024,,\n,,\n{CLEAN}".encode(),
    "blank rows": ("\n" + CLEAN.replace("\nBo", "\n\n  \n,,\nBo") + "\n\n").encode(),
    "spaces": CLEAN.replace(",", " , ").encode(),
    "no last newline": CLEAN.strip().encode(),
}


@pytest.fixture
def saved(tmp_path):
    return lambda content, name="member.csv": save(tmp_path / name, content)


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_gives_the_clean_graph(saved, variant):
    db = gg.connect(saved(VARIANTS[variant]))
    assert list(db.extract(QUERY).edges()) == EDGES
    assert db.tables["member"].rows == 5


def test_windows_1252_is_read_with_a_warning(saved):
    path = saved(CLEAN.encode("cp1252"))
    with pytest.warns(gg.GraphGenWarning, match="encoding="):
        assert list(gg.connect(path).extract(QUERY).edges()) == EDGES
    assert list(gg.connect(gg.csv(path, encoding="cp1252")).extract(QUERY).edges()) == EDGES


def test_a_folder_holds_compressed_files_too(saved):
    folder = saved(gzip.compress(CLEAN.encode()), "member.csv.gz").parent
    assert list(gg.connect(folder).extract(QUERY).edges()) == EDGES


def pairs(source):
    return list(gg.connect(source).extract("Edges(A, B) :- member(A, B).").edges())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,2\n2,3\n", [(1, 2), (2, 3)]),
        ("ann,chess\nbo,chess\n", [("ann", "chess"), ("bo", "chess")]),
        ("a,b\n1,\\N\n2,\n3,4\n", [(3, 4)]),
        ("a,b\nNA,AL\nnull,NaN\n", [("NA", "AL"), ("null", "NaN")]),
        ("a,b\n007,x\n7,x\n", [("007", "x"), ("7", "x")]),
        ("a,b\n1.0,2\n,3\n", [(1, 2)]),
        ("a,b\n9007199254740993,-1\n", [(9007199254740993, -1)]),
        ("a,b\n", []),
    ],
    ids=["no header", "no header, all text", "nulls", "NA", "zeros", "whole floats", "large", "no rows"],
)
def test_values_are_kept(saved, text, expected):
    found = pairs(saved(text))
    assert (found, repr(found)) == (expected, repr(expected))


def test_a_late_word_makes_a_column_text(saved):
    found = pairs(saved("a,b\n" + "1,x\n" * 100_000 + "one,x\n"))
    assert found == [("1", "x"), ("one", "x")]


def test_options_override_detection(saved):
    path = saved("1|2|-\n3|4|02/01/2020\n")
    file = gg.csv(path, header=False, sep="|", null="-", columns=["a", "b", "c"], types={"a": str, "c": "%d/%m/%Y"})
    g = gg.connect({"t": file}).extract("Edges(A, B) :- t(a: A, b: B, c: D), month(D) = 1.")
    assert list(g.edges()) == [("3", 4)]


def test_a_changed_file_is_read_again(saved):
    db = gg.connect(saved("a,b\n1,2\n"))
    assert db.tables["member"].rows == 1
    saved("a,b\n1,2\n3,4\n")
    assert db.tables["member"].rows == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a,b\n1,2\n3,4\n5,6,7\n", r"row 4 of .* has 3 cells"),
        ("", "is empty"),
        (b"PK\x03\x04\x14\0\0\0\x08\x01\x02\x03\x04\x05", "save it as CSV"),
    ],
)
def test_a_broken_file_names_the_cause(saved, content, message):
    with pytest.raises(gg.SourceError, match=message):
        pairs(saved(content))
