"""Graph files, read back by the tools that they are for."""

import csv
import datetime as dt
import gzip
import json
import math
import os
import re
import signal
import subprocess
import sys
import time
import warnings
from decimal import Decimal

import igraph
import networkx as nx
import pandas as pd
import pytest
from gremlin_python.structure.io.graphsonV3d0 import GraphSONReader

import graphgenpy as gg

CLUBS = "Edges(A, B, weight = count(C)) :- member(A, C), member(B, C)."
AWKWARD = "Jörn 李 😀 \"q\" 'a' & <b> &amp; \\ \n\r\t,;"


def read_graphson(path):
    document = GraphSONReader().read_object(path.read_text(encoding="utf-8"))["@value"]
    graph = nx.DiGraph()
    for vertex in document["vertices"]:
        graph.add_node(str(vertex.id), **{p.label: p.value for p in vertex.properties or ()})
    for edge in document["edges"]:
        graph.add_edge(str(edge.outV.id), str(edge.inV.id), **{p.key: p.value for p in edge.properties or ()})
    return graph


def read_delimited(path):
    def rows(file):
        options = {"dtype": {"id": str, "source": str, "target": str}, "keep_default_na": False}
        frame = pd.read_csv(file, sep="," if path.suffix == ".csv" else "\t", na_values=[""], **options)
        return [{k: v for k, v in row.items() if not pd.isna(v)} for row in frame.to_dict("records")]

    graph = nx.DiGraph()
    graph.add_nodes_from((row.pop("id"), row) for row in rows(path.with_suffix(".nodes" + path.suffix)))
    graph.add_edges_from((row.pop("source"), row.pop("target"), row) for row in rows(path))
    return graph


READERS = {
    "gml": nx.read_gml,
    "graphml": nx.read_graphml,
    "gexf": nx.read_gexf,
    "json": read_graphson,
    "csv": read_delimited,
    "tsv": read_delimited,
}
every_format = pytest.mark.parametrize("extension", READERS)


def clubs(people=(1, 2, 3, 1, 2, 9), names="aaabbc", **options):
    return gg.connect({"member": {"person": list(people), "club": list(names)}}).extract(CLUBS, **options)


def round_trip(g, folder, extension):
    g.write(folder / f"g.{extension}")
    return READERS[extension](folder / f"g.{extension}")


@every_format
def test_nodes_edges_and_values_come_back(tmp_path, extension):
    g = clubs()
    values = {"name": AWKWARD, "tiny": 1e-07, "big": 2**40, "yes": True}
    g.nodes[1].update(values, day=dt.date(2020, 1, 2), price=Decimal("1.50"))
    g.add_edge(2, 3, note=AWKWARD, weight=0.5)
    back = round_trip(g, tmp_path, extension)
    back.nodes["1"].pop("label", None), back.nodes["9"].pop("label", None)
    assert sorted(back) == ["1", "2", "3", "9"]
    assert (back.nodes["1"], back.nodes["9"]) == ({**values, "day": "2020-01-02", "price": 1.5}, {})
    assert list(back.edges(data="weight")) == [("1", "2", 2), ("1", "3", 1), ("2", "3", 0.5)]
    assert (back.edges["2", "3"]["note"], "note" in back.edges["1", "2"]) == (AWKWARD, False)


@pytest.mark.parametrize("extension", ["gml", "graphml", "gexf", "json"])
def test_numbers_that_are_not_finite(tmp_path, extension):
    g = clubs()
    for node, x in ((1, math.nan), (2, math.inf), (3, -math.inf), (9, 1e22)):
        g.nodes[node]["x"] = x
    found = [x for _, x in round_trip(g, tmp_path, extension).nodes(data="x")]
    assert repr(found) == "[nan, inf, -inf, 1e+22]"


def test_graphml_spells_infinity_as_java_does(tmp_path):
    g = clubs()
    g.nodes[1]["x"], g.nodes[2]["x"], g.nodes[3]["x"] = math.inf, -math.inf, math.nan
    g.write(tmp_path / "g.graphml")
    assert re.findall('"n0">(.*?)<', (tmp_path / "g.graphml").read_text()) == ["Infinity", "-Infinity", "NaN"]


@pytest.mark.parametrize("extension", ["gml", "graphml"])
def test_networkx_and_igraph_read_the_extremes_of_a_double(tmp_path, extension):
    smallest = sys.float_info.min
    numbers = [5e-324, -1e-310, math.nextafter(smallest, 0), smallest, sys.float_info.max, 0.0]
    numbers += [math.inf, -math.inf, math.nan]
    g = clubs(range(len(numbers)), "a" * len(numbers))
    for node, x in enumerate(numbers):
        g.nodes[node]["x"] = x
    assert repr([x for _, x in round_trip(g, tmp_path, extension).nodes(data="x")]) == repr(numbers)
    assert repr(igraph.Graph.Read(str(tmp_path / f"g.{extension}")).vs["x"]) == repr(numbers)


@pytest.mark.parametrize("extension", ["gml", "graphml"])
@pytest.mark.parametrize("directed", [False, True])
def test_igraph_reads_it(tmp_path, extension, directed):
    g = clubs(directed=directed, self_loops=True)
    g.nodes[2]["name"] = 'a "b" & <c>'
    g.write(tmp_path / f"g.{extension}")
    back, ids = igraph.Graph.Read(str(tmp_path / f"g.{extension}")), list(g)
    assert (back.is_directed(), back.vs[1]["name"]) == (directed, 'a "b" & <c>')
    assert [(ids[e.source], ids[e.target], e["weight"]) for e in back.es] == list(g.edges(data="weight"))


def test_gml_is_ascii_and_keeps_integer_ids(tmp_path):
    g = clubs([-5, 2**53 + 1], "aa")
    g.nodes[-5]["name"] = AWKWARD + "\x01"
    g.write(tmp_path / "g.gml")
    assert (tmp_path / "g.gml").read_bytes().isascii()
    assert list(nx.read_gml(tmp_path / "g.gml", "id").nodes(data="name")) == list(g.nodes(data="name"))


@pytest.mark.parametrize("ids", [[2**53, 2**53 + 1], [-(2**60) - 2, -(2**60) - 1], [0, 2**63 - 1]])
def test_gml_opens_in_igraph_and_keeps_its_ids_for_networkx(tmp_path, ids):
    g, path = clubs(ids, "aa"), tmp_path / "g.gml"
    with pytest.warns(gg.GraphGenWarning, match='igraph.*format.*"gml-positions"'):
        g.write(path)
    assert list(nx.read_gml(path, "id").edges(data=True)) == list(g.edges(data=True))
    with pytest.warns(RuntimeWarning, match="exactIds"):
        back, names = igraph.Graph.Read_GML(str(path)), [str(node) for node in ids]
    assert (back.vs["label"], back.get_edgelist()) == (names, [(0, 1)])

    g.write(path, "gml-positions")
    back = igraph.Graph.Read_GML(str(path))
    assert (back.vs["label"], back.get_edgelist()) == (names, [(0, 1)])
    assert list(nx.read_gml(path).edges) == [tuple(names)]


@pytest.mark.parametrize("ids", [[2**53 - 1, 2**53], [2**60 + 1, 2**61 + 1], [-(2**63), 2**63 - 513]])
def test_large_ids_that_igraph_tells_apart_bring_no_warning(tmp_path, ids):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        clubs(ids, "aa").write(tmp_path / "g.gml")
    assert igraph.Graph.Read_GML(str(tmp_path / "g.gml")).vs["label"] == [str(node) for node in ids]


def test_graphson_lines_have_the_form_that_tinkerpop_reads(tmp_path):
    g = clubs(["a", "b"], "xx")
    g.nodes["a"].update(name="ö😀", x=math.inf)
    g.write(tmp_path / "g.json", "graphson-lines")
    zero, one = ({"@type": "g:Int64", "@value": n} for n in (0, 1))
    edge = {"id": one, "properties": {"weight": one}}
    properties = {
        "name": [{"id": zero, "value": "ö😀"}],
        "x": [{"id": one, "value": {"@type": "g:Double", "@value": "Infinity"}}],
    }
    assert [json.loads(line) for line in (tmp_path / "g.json").read_text(encoding="ascii").splitlines()] == [
        {"id": "a", "label": "vertex", "outE": {"edge": [{**edge, "inV": "b"}]}, "properties": properties},
        {"id": "b", "label": "vertex", "inE": {"edge": [{**edge, "outV": "a"}]}, "properties": {}},
    ]


@pytest.mark.parametrize("directed", [False, True])
def test_graphson_lines_list_each_edge_at_both_ends(tmp_path, directed):
    g = clubs([*range(100), *range(90, 110)], "a" * 100 + "b" * 20, directed=directed, self_loops=True)
    g.add_edge(105, 3, note=AWKWARD)
    g.remove_edge(1, 2)
    g.add_node(500)
    g.write(tmp_path / "a.json", "graphson-lines")
    g.convert("exp").write(tmp_path / "b.json.gz", "graphson-lines")
    text = (tmp_path / "a.json").read_bytes()
    assert text == gzip.decompress((tmp_path / "b.json.gz").read_bytes())

    vertices = [GraphSONReader().read_object(line) for line in text.splitlines()]

    def edges(key):
        return [(v["id"], e) for v in vertices if key in v for e in v[key]["edge"]]

    outgoing = {e["id"]: (u, e["inV"], e["properties"]) for u, e in edges("outE")}
    incoming = {e["id"]: (e["outV"], v, e["properties"]) for v, e in edges("inE")}
    assert [v["id"] for v in vertices] == list(g)
    assert list(outgoing.values()) == list(g.edges(data=True))
    assert incoming == outgoing


def test_graphson_lines_change_the_names_that_tinkerpop_refuses(tmp_path):
    g = clubs()
    g.add_node(("~T", 1))
    g.nodes["~T", 1].update({"": 1, "~x": 2, "@type": 3, "id": 4})
    with pytest.warns(gg.GraphGenWarning, match='"_~x" for "~x".*"_~T" for the type "~T"'):
        g.write(tmp_path / "g.json", "graphson-lines")
    vertex = json.loads((tmp_path / "g.json").read_text().splitlines()[-1])
    assert (vertex["label"], set(vertex["properties"])) == ("_~T", {"_", "_~x", "@type_", "id"})


@every_format
def test_ids_that_read_alike_stay_apart(tmp_path, extension):
    g = clubs()
    for node in ("1", "1#2", "a#1", "Ann Lee", ("T", 1), "T:1"):
        g.add_edge(node, 2)
    with pytest.warns(gg.GraphGenWarning, match="#2"):
        back = round_trip(g, tmp_path, extension)
    assert set(back) == {"1", "2", "3", "9", "1#2", "1#3", "a#1", "Ann Lee", "T:1", "T:1#2"}
    assert back.number_of_edges() == g.number_of_edges()


@every_format
def test_properties_with_awkward_names(tmp_path, extension):
    g = clubs()
    for node in (1, 2):
        g.nodes[node].update({"id": "x", "label": "same", "first name": "y", "2": "z"})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", gg.GraphGenWarning)
        back = round_trip(g, tmp_path, extension)
    assert set(back.nodes["2"].values()) - {"2"} == {"x", "same", "y", "z"}


@pytest.mark.parametrize(
    ("extension", "names"), [("graphml", ["a\x01", "a\x02"]), ("gexf", ["a\x01", "a\x02"]), ("csv", ["=a", "'=a"])]
)
def test_property_names_that_are_written_alike_stay_apart(tmp_path, extension, names):
    g = clubs()
    g.nodes[1].update(zip(names, "xy", strict=True))
    with pytest.warns(gg.GraphGenWarning) as caught:
        back = round_trip(g, tmp_path, extension)
    assert set(back.nodes["1"].values()) - {"1"} == {"x", "y"}
    assert "property names" in str(caught[0].message)


def test_an_edge_property_named_key_opens_in_gexf(tmp_path):
    g = clubs()
    g.add_edge(1, 2, key="C major")
    with pytest.warns(gg.GraphGenWarning, match='"key_" for "key"'):
        assert round_trip(g, tmp_path, "gexf").edges["1", "2"]["key_"] == "C major"


@every_format
def test_an_empty_graph(tmp_path, extension):
    assert len(round_trip(clubs().subgraph([]), tmp_path, extension)) == 0


@pytest.mark.parametrize("extension", ["graphml", "gexf"])
def test_control_characters_in_xml_are_replaced_with_one_warning(tmp_path, extension):
    with pytest.warns(gg.GraphGenWarning, match=r"U\+FFFD") as caught:
        back = round_trip(clubs(["a\x01", "b\x02"], "aa"), tmp_path, extension)
    assert (list(back.edges), len(caught)) == ([("a\ufffd", "b\ufffd")], 1)


def test_formulas_stay_text_in_csv_and_numbers_are_untouched(tmp_path):
    g = clubs(["=1+1", "@x"], "aa")
    g.add_edge("=1+1", "@x", weight=-2, note="-2")

    def cells():
        return list(csv.reader((tmp_path / "g.csv").read_text().splitlines()))[1]

    with pytest.warns(gg.GraphGenWarning, match="raw=True") as caught:
        g.write(tmp_path / "g.csv")
    assert (cells(), len(caught)) == (["'=1+1", "'@x", "-2", "'-2"], 1)
    g.write(tmp_path / "g.csv", raw=True)
    assert cells() == ["=1+1", "@x", "-2", "-2"]


@every_format
def test_output_is_the_same_compressed_and_in_any_representation(tmp_path, extension):
    g = clubs([*range(250), *range(100, 300)], "a" * 250 + "b" * 200)
    g.write(tmp_path / f"a.{extension}")
    g.convert("exp").write(tmp_path / f"b.{extension}.gz")
    plain = (tmp_path / f"a.{extension}").read_bytes()
    assert plain == gzip.decompress((tmp_path / f"b.{extension}.gz").read_bytes())
    if extension == "json":
        assert len(json.loads(plain)["@value"]["edges"]) == g.number_of_edges()


def test_a_write_that_cannot_fit_is_refused_with_its_size(tmp_path):
    g = clubs(range(1_000_000), "a" * 1_000_000)
    with pytest.raises(gg.FileError, match=r"would take about [\d.]+ TB"):
        g.write(tmp_path / "g.csv")
    assert os.listdir(tmp_path) == []


def test_bad_destinations(tmp_path):
    with pytest.raises(ValueError, match="graphml"):
        clubs().write(tmp_path / "g.xlsx")
    with pytest.raises(OSError, match="absent"):
        clubs().write(tmp_path / "absent" / "g.gml")


WRITER = """
import resource, signal, sys
import graphgenpy as gg
g = gg.connect({"m": {"a": range(8000), "c": [0] * 8000}}).extract("Edges(A, B) :- m(A, C), m(B, C).")
signal.signal(signal.SIGINT, signal.default_int_handler)
if sys.argv[2] == "full":
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))
try:
    g.write(sys.argv[1])
except (gg.FileError, KeyboardInterrupt) as error:
    print(type(error).__name__, g.number_of_nodes())
"""


@pytest.mark.parametrize(
    ("mishap", "said"), [("full", "FileError 8000"), ("SIGINT", "KeyboardInterrupt 8000"), ("SIGKILL", "")]
)
def test_the_previous_file_survives(tmp_path, mishap, said):
    path = tmp_path / "g.gml.gz"
    path.write_text("before")
    command = [sys.executable, "-B", "-c", WRITER, path, mishap]  # the limit could cut a file of bytecode short
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        while mishap != "full" and child.poll() is None and len(os.listdir(tmp_path)) < 2:
            time.sleep(0.005)
        if mishap != "full":
            child.send_signal(getattr(signal, mishap))
        assert child.stdout.read().strip() == said
    assert path.read_text() == "before"
    assert mishap == "SIGKILL" or os.listdir(tmp_path) == [path.name]
