"""What the explorer makes of an extracted graph: thinning, colours, the legend, the table, files and the script."""

import csv
import datetime
import json
import zipfile
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest
from test_explorer import SHARED, session

from graphgenpy._drawing import overview, styling
from graphgenpy._explorer.columns import score
from graphgenpy._explorer.downloads import FORMATS

GENRES = ("Western", "Musical", "Space")
FILMS = """
Nodes(A, Name, Genre, Born) :- actor(A, Name, Genre, Born).
Edges(A, B, weight = count(F), alike = jaccard(F)) :- role(A, F), role(B, F).
"""
THINNINGS = [
    (None, {}),
    ("filter_edges", {"min_weight": 0.3, "weight": "alike"}),
    ("top_k", {"k": 2, "weight": "weight", "mutual": False}),
    ("backbone", {"model": "fixedrow", "alpha": 0.05, "correction": "bh"}),
]


def films():
    """Returns 36 actors, each of whom plays in the films of one genre, and a film that links the genres."""
    rng = np.random.default_rng(0)
    roles = [(a, f"{GENRES[a // 12]} film {f}") for a in range(36) for f in rng.choice(10, 6, replace=False)]
    actors, titles = zip(*roles, *((a, "Crossover") for a in (0, 12, 24)), strict=True)
    genres = [GENRES[a // 12] for a in range(36)]
    names = [f"{genre} actor {a}" for a, genre in enumerate(genres)]
    return {
        "actor": {"id": range(36), "name": names, "genre": genres, "born": range(1950, 1986)},
        "role": {"actor": actors, "film": titles},
    }


def rows_of(drawn):
    return [node["row"] for node in drawn["picture"]["nodes"]]


def file_of(explorer, answer):
    return explorer.downloaded(int(answer["url"].rpartition("/")[2]))


def run(explorer, *steps):
    exec("\n".join(step["python"] for step in steps), names := {"db": explorer._db})
    return names


@pytest.fixture
def explorer(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return session(**films())


@pytest.mark.parametrize(("method", "arguments"), THINNINGS)
def test_the_script_gives_the_graph_the_scores_and_the_picture_on_screen(explorer, method, arguments):
    first = explorer.extract(FILMS, communities="leiden")
    earlier = explorer.thin(first["view"], "top_k", {"k": 1})  # which the next thinning replaces
    drawn = explorer.thin(earlier["view"], method, arguments, nodes=20)
    names = run(explorer, drawn, explorer.style(drawn["view"], rows_of(drawn), "community", "rank"))

    expected = explorer._db.extract(FILMS)
    expected = getattr(expected, method)(**arguments) if method else expected
    assert list(names["g"].edges(data=True)) == list(expected.edges(data=True))
    assert drawn["summary"]["edges"] == expected.number_of_edges() > 0
    assert names["communities"] == expected.leiden()
    shown = [(node["row"], node["rank"], node["community"]) for node in drawn["picture"]["nodes"]]
    assert shown == [(v, found["pagerank"], found["community"]) for v, found in names["drawn"].nodes(data=True)]
    assert (len(shown), drawn["picture"]["among"]) == (20, names["drawn"].number_of_edges())


def test_a_request_that_names_no_algorithm_gets_louvains_communities(explorer):
    drawn = explorer.extract(FILMS)
    assert "g.louvain()" in drawn["python"]
    assert [node["community"] for node in drawn["picture"]["nodes"]] == list(
        run(explorer, drawn)["g"].louvain().values()
    )


@pytest.mark.parametrize("format", FORMATS)
def test_a_download_is_what_the_script_writes(explorer, format, tmp_path):
    drawn = explorer.thin(explorer.extract(FILMS)["view"], "top_k", {"k": 2})
    answer = explorer.download(drawn["view"], format)
    file = file_of(explorer, answer)
    run(explorer, drawn, answer)
    if format == "csv":
        assert zipfile.ZipFile(file).read("graph.nodes.csv") == (tmp_path / "graph.nodes.csv").read_bytes()
    else:
        assert file.read_bytes() == (tmp_path / file.name).read_bytes()
        assert b"pagerank" in file.read_bytes() and b"community" in file.read_bytes()


def test_a_score_never_replaces_a_property_of_its_name():
    explorer = session(member={"person": [1, 2], "club": [1, 1], "degree": ["BA", "PhD"]})
    drawn = explorer.extract(f"Nodes(A, Degree) :- member(A, _, Degree). {SHARED}")
    graph = nx.read_graphml(file_of(explorer, explorer.download(drawn["view"], "graphml")))
    assert graph.nodes["2"] == {"Degree": "PhD", "computed_degree": 1, "pagerank": 0.5, "community": 0}
    assert dict(run(explorer, drawn)["g"].nodes[2]) == graph.nodes["2"]


def test_a_thinned_graphs_communities_are_described_by_the_groups_of_the_whole(explorer):
    drawn = explorer.thin(explorer.extract(FILMS)["view"], "top_k", {"k": 6}, nodes=30)
    found = explorer.describe(drawn["view"], rows_of(drawn))
    assert sorted(community["members"][0].split()[0] for community in found) == sorted(GENRES)
    for community in found:
        genre = community["members"][0].split()[0]
        assert (community["size"], len(community["groups"])) == (12, 3)
        assert all(group.startswith(f"{genre} film") for group in community["groups"])


def test_where_communities_are_the_samples_the_script_and_the_file_agree_and_all_can_be_asked_for(
    explorer, monkeypatch
):
    monkeypatch.setattr(overview, "_MOST_EDGES_FOR_COMMUNITIES", 10)
    drawn = explorer.extract(FILMS, nodes=30, communities="leiden")
    view, rows = drawn["view"], rows_of(drawn)
    on_screen = [node["community"] for node in drawn["picture"]["nodes"]]
    names = run(explorer, drawn, explorer.style(view, rows, "community", ""))
    assert [value for _, value in names["drawn"].nodes(data="community")] == on_screen
    graph = nx.read_graphml(file_of(explorer, explorer.download(view, "graphml", rows)))
    assert [value for _, value in graph.nodes(data="community")] == on_screen
    assert sum(community["size"] for community in explorer.describe(view, rows)) == 30
    assert explorer.thin(view, unlimited=True)["summary"]["communities"]


def test_categories_get_colours_that_they_keep_and_amounts_get_a_gradient(explorer):
    view = explorer.extract(FILMS)["view"]
    first, second = styling.PALETTE[:2]
    assert explorer.style(view, [0, 12, 13], "property:Genre", "")["colours"] == [second, first, first]
    assert explorer.style(view, [0, 12, 13], "property:Genre", "", ["Western"])["colours"] == [first, second, second]
    style = explorer.style(view, [0, 10, 20], "property:Born", "property:Born")
    assert style["colours"] == list(styling.GRADIENT[::2])
    assert (style["gradient"]["low"], style["gradient"]["high"]) == ("1950", "1970")
    assert style["radii"][0] < style["radii"][1] < style["radii"][2]


@pytest.mark.parametrize(
    ("values", "ascending"),
    [
        ([2.5, None, -1e308, 1e308], [2, 0, 3, 1]),
        ([float("inf"), 1.0, float("-inf"), 0.0], [2, 3, 1, 0]),
        ([2**53 + 1, 2**53, None, -1], [3, 1, 0, 2]),
        ([Decimal("10.5"), Decimal("9.5"), None, Decimal(0)], [3, 1, 0, 2]),
        (["b", "A", None, "C"], [1, 0, 3, 2]),
        ([True, False, None, True], [1, 0, 3, 2]),
        ([datetime.date(2020, month, 1) for month in (10, 9, 1, 2)], [2, 3, 1, 0]),
    ],
)
def test_any_property_colours_sizes_and_sorts(values, ascending):
    explorer = session(member={"person": range(4), "club": [0] * 4, "value": values})
    drawn = explorer.extract(f"Nodes(A, P) :- member(A, _, P). {SHARED}")
    view = drawn["view"]
    size = "property:P" if drawn["summary"]["columns"][-1]["numeric"] else ""
    style = json.loads(json.dumps(explorer.style(view, [0, 1, 2, 3], "property:P", size), allow_nan=False))
    assert len(set(style["colours"])) > 2
    assert all(5 <= radius <= 24 for radius in style["radii"])
    assert [row["row"] for row in explorer.table(view, "property:P", descending=False)["rows"]] == ascending
    if None in values:
        assert explorer.table(view, "property:P")["rows"][-1]["row"] == values.index(None)


def test_the_table_pages_and_filters_all_the_nodes_and_its_file_holds_no_formula():
    names = ["=1+1", *(f"Person {i}" for i in range(1, 250))]
    explorer = session(member={"person": range(250), "club": [i % 7 for i in range(250)], "name": names})
    view = explorer.extract(f"Nodes(A, Name) :- member(A, _, Name). {SHARED}")["view"]
    pages = [explorer.table(view, "id", start=start) for start in (0, 100, 200)]
    assert [row["row"] for page in pages for row in page["rows"]] == list(range(250))[::-1]
    assert [column["title"] for column in pages[0]["columns"]] == ["Name", "Id", "PageRank", "Degree", "Community"]
    assert pages[0]["rows"][0]["cells"][:4] == ["Person 249", "249", "0.00400", "35"]
    assert explorer.table(view, words="SON 24")["total"] == 11
    with file_of(explorer, explorer.download_table(view, "id", descending=False)).open(newline="") as file:
        lines = list(csv.reader(file))
    assert [line[0] for line in lines] == ["Name", "'=1+1", *names[1:]]


def test_a_score_is_never_written_as_a_whole_number():
    assert [score(value) for value in (1.0, 0.5, 0.25, 0.0000123456)] == ["1.00", "0.500", "0.250", "0.0000123"]


def test_the_script_finds_nodes_whose_ids_cannot_be_written_down():
    days = [datetime.date(2020, 1, day) for day in range(1, 9)]
    explorer = session(link={"a": days[:-1], "b": days[1:]})
    drawn = explorer.extract("Edges(A:Day, B:Day) :- link(A, B).", nodes=3)
    names = run(explorer, drawn, explorer.style(drawn["view"], rows_of(drawn), "type", "degree"))
    assert list(names["drawn"]) == [("Day", days[row]) for row in rows_of(drawn)]


@pytest.mark.parametrize(
    ("action", "arguments", "message"),
    [
        ("thin", {"method": "write", "arguments": {"path": "x.gml"}}, "must be one of"),
        ("thin", {"method": "top_k", "arguments": {"k": 2}, "nodes": 0}, "from 1 to 2,000"),
        ("picture", {"nodes": 2.5}, "whole number"),
        ("style", {"shown": [0], "colour": "genre", "size": ""}, "no column 'genre'"),
        ("style", {"shown": [0], "colour": "", "size": "property:Genre"}, "Genre is not one"),
        ("style", {"shown": [99], "colour": "rank", "size": ""}, "no such node"),
        ("table", {"start": -1}, "negative"),
    ],
)
def test_a_wrong_request_is_explained(explorer, action, arguments, message):
    with pytest.raises(ValueError, match=message):
        explorer.actions[action](view=explorer.extract(FILMS)["view"], **arguments)
