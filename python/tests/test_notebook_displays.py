"""What a notebook shows: the HTML of each object, and `draw`."""

import cmath
import json
from decimal import Decimal
from html.parser import HTMLParser

import pytest

import graphgenpy as gg

TAG = "<script>alert(1)</script>"


class Page(HTMLParser):
    def __init__(self, shown):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(shown._repr_html_())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture
def db():
    people = {"id": [TAG, "b", "c"], TAG: [TAG, "x", None], "size": [1.5, float("inf"), 3]}
    return gg.connect({"person": people, "member": {"who": [TAG, "b", "c"], "club": [1, 1, 1]}})


QUERY = f'Nodes(A, Kind, size) :- person(A, Kind, size). Edges(A, B) :- member(A, C), member(B, C), A != "{TAG}x".'


def test_each_display_shows_its_object_and_keeps_text_as_text(db):
    g = db.extract(QUERY, postpone="all", representation="cdup", preprocess=False)
    expected = [(db, "person"), (db.tables, "who, club"), (g, QUERY), (g.degree(), TAG)]
    for shown, text in [*expected, (db.explain(QUERY, postpone="all"), "postponed")]:
        page = Page(shown)
        assert text in page.texts
        assert "table" in page.tags
        assert "script" not in page.tags


def test_a_closed_object_falls_back_on_its_repr(db):
    g = db.extract(QUERY)
    g.close()
    db.close()
    assert g._repr_html_() is db._repr_html_() is None


def test_a_small_graph_is_drawn_whole_with_the_chosen_colours_and_sizes(db):
    g = db.project("member", "who", "club")
    g.nodes["b"][TAG], g.nodes["b"]["x"], g.nodes["c"]["x"] = TAG, float("nan"), 2**60
    widget = g.draw(color=TAG, size=g.degree(), label={"b": "Bo"})
    nodes = [node["attributes"] for node in json.loads(json.dumps(widget.data, allow_nan=False))["nodes"]]
    colour, size = (widget.visual_variables[name]["attribute"] for name in ("nodeColor", "nodeSize"))
    assert widget.name is None
    assert len(widget.data["edges"]) == 3
    assert [node["label"] for node in nodes] == [TAG, "Bo", "c"]
    assert [node[size] for node in nodes] == [2, 2, 2]
    assert nodes[1][colour] == "&lt;script&gt;alert(1)&lt;/script&gt;"
    assert not any("<" in name or name == "x" for node in nodes for name in node)


def test_a_large_graph_is_drawn_as_a_stated_sample():
    g = gg.connect({"member": {"who": range(20_000), "club": [0] * 20_000}}).project("member", "who", "club")
    widget = g.draw(color=g.pagerank(), max_nodes=100)
    edges = len(widget.data["edges"])
    assert widget.name == f"A sample: 100 of 20,000 nodes, and {edges} of the 4,950 edges among them"
    assert widget.visual_variables["nodeColor"]["type"] == "continuous"


def test_the_legend_describes_each_community_and_keeps_text_as_text():
    cast = {"actor": [TAG, "Bo", "Cy", "Di", "Ed"], "film": ["Dawn", "Dawn", "<b>Dusk", "<b>Dusk", "Alone"]}
    g = gg.connect({"cast": cast}).project("cast", "actor", "film")
    g.nodes.set(cluster=g.louvain())
    for color in (None, g.louvain(), "cluster"):
        legend = [entry for entry, _ in g.draw(color=color).visual_variables["nodeColor"]["palette"]]
        assert sorted(entry.partition("): ")[2] or entry for entry in legend) == [
            "&lt;script&gt;alert(1)&lt;/script&gt;, Bo; in Dawn",
            "Cy, Di; in &lt;b&gt;Dusk",
            "no edges",
        ]


def test_communities_of_any_labels_have_their_sizes_in_the_whole_graph():
    db = gg.connect({"member": {"who": range(40), "club": [0] * 40}})
    g = db.extract("Edges(A:Person, C:Club) :- member(A, C).", directed=False)
    for labels in (g.louvain().to_pandas(), g.connected_components()):
        [(entry, _)] = g.draw(color=labels, max_nodes=10).visual_variables["nodeColor"]["palette"]
        assert entry.startswith("0 (41 nodes): ")
    assert len(g.draw(color=g.label_propagation(synchronous=True, relabel=False)).data["nodes"]) == 41
    assert len(g.draw(color={}, size={}).data["nodes"]) == 41


def test_a_graph_is_drawn_after_its_database_was_closed(db):
    g = db.project("member", "who", "club")
    db.close()
    assert len(g.draw().data["nodes"]) == 3


def test_amounts_get_a_gradient_and_labels_get_categories():
    g = gg.connect({"member": {"who": range(40), "club": [0] * 40}}).project("member", "who", "club")
    g.nodes.set(
        year=range(1980, 2020), store_id=range(40), stars=[1, 2] * 20, price=[Decimal(i) / 4 for i in range(40)]
    )
    kinds = {name: g.draw(color=name).visual_variables["nodeColor"]["type"] for name in g.nodes[0]}
    assert kinds == {"year": "continuous", "price": "continuous", "store_id": "category", "stars": "category"}
    widget = g.draw(size="price")
    assert widget.data["nodes"][1]["attributes"][widget.visual_variables["nodeSize"]["attribute"]] == 0.25


def test_a_property_stands_in_for_names_only_if_it_tells_the_nodes_apart(db):
    g = db.project("member", "who", "club")
    g.nodes.set(genre=["Western", "Western", "Musical"])
    assert [node["attributes"]["label"] for node in g.draw().data["nodes"]] == list(g)
    g.nodes.set(nom=["Ann", "Bo", "Cy"])
    assert [node["attributes"]["label"] for node in g.draw().data["nodes"]] == ["Ann", "Bo", "Cy"]


@pytest.mark.parametrize("size", [1, 3, 20])
def test_separate_groups_are_laid_out_apart_whatever_the_weights(size):
    roles = [(who, f"{who // size} {film}") for who in range(3 * size) for film in range(200)]
    db = gg.connect({"cast": dict(zip(("who", "film"), zip(*roles, strict=True), strict=True))})
    layout = db.project("cast", "who", "film", weight="count").draw().layout
    places = {int(who): complex(place["x"], place["y"]) for who, place in layout.items()}
    assert all(map(cmath.isfinite, places.values())) and len(set(places.values())) == 3 * size
    for who, place in places.items():
        nearest = sorted(places, key=lambda other: abs(places[other] - place))[: min(size, 2)]
        assert {other // size for other in nearest} == {who // size}


def test_an_empty_graph_can_be_drawn(db):
    assert db.extract(QUERY).subgraph([]).draw().data["nodes"] == []


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"color": "kind"}, ValueError, "the graph has Kind, size"),
        ({"size": "Kind"}, TypeError, "a number per node"),
        ({"color": [1, 2, 3]}, TypeError, "a mapping from ids"),
        ({"max_nodes": 10**6}, ValueError, "from 1 to 5,000"),
    ],
)
def test_a_wrong_argument_to_draw_is_explained(db, arguments, error, message):
    with pytest.raises(error, match=message):
        db.extract(QUERY).draw(**arguments)
