"""The four questions of docs/answers.md, run as they stand there on a copy of Chinook, and checked by plain SQL."""

import re
import shutil
import sqlite3
from collections import defaultdict
from contextlib import closing
from pathlib import Path

import networkx as nx
import pytest

import graphgenpy as gg

PAGE = Path(__file__).resolve().parents[2] / "docs" / "answers.md"


@pytest.fixture(autouse=True)
def _chinook(shared, tmp_path, monkeypatch):
    shutil.copyfile(shared / "data" / "chinook" / "chinook.sqlite", tmp_path / "chinook.sqlite")
    monkeypatch.chdir(tmp_path)


def answer(question):
    code = re.search(rf"^## {question}.*?^```python\n(.*?)^```", PAGE.read_text(), re.MULTILINE | re.DOTALL)[1]
    assert len(code.splitlines()) <= 3
    variables = {"gg": gg}
    exec(code, variables)
    return variables


def sql(statement):
    with closing(sqlite3.connect("chinook.sqlite")) as connection:
        return connection.execute(statement).fetchall()


def test_the_most_central_tracks_by_name():
    found, names = answer("Which tracks are the most central"), dict(sql("SELECT TrackId, Name FROM Track"))
    assert found["central"] == [(names[track], score) for track, score in found["g"].pagerank().top(10)]
    assert ("Koyaanisqatsi", pytest.approx(0.0005, abs=1e-5)) in found["central"]


def test_what_each_community_is():
    communities = answer("What is each community")["communities"]
    shown = re.findall(r"^\| (\d+) \| (\d+) \| (.*) \| (.*) \|$", PAGE.read_text(), re.MULTILINE)
    assert len(shown) == 3
    for label, size, members, groups in shown:
        assert communities.loc[int(label)].tolist() == [int(size), members.split("; "), groups.split("; ")]


def test_the_ten_most_similar_in_a_table():
    answer("Which ten tracks are most like")
    assert sql("SELECT count(*), count(DISTINCT source) FROM similar_tracks") == [(35030, 3503)]
    lists = defaultdict(set)
    for playlist, track in sql("SELECT PlaylistId, TrackId FROM PlaylistTrack"):
        lists[track].add(playlist)
    for track in (1, 2003, 3503):
        scores = [(-len(lists[track] & own) / len(lists[track] | own), v) for v, own in lists.items() if v != track]
        rows = sql(f"SELECT -weight, target FROM similar_tracks WHERE source = {track} ORDER BY 1, 2")
        assert rows == sorted(scores)[:10]


def test_a_picture_for_gephi():
    answer("How do I get a picture")
    picture = nx.read_gexf("tracks.gexf")
    names = sql("SELECT DISTINCT CAST(TrackId AS text), Name FROM Track JOIN InvoiceLine USING (TrackId)")
    assert dict(picture.nodes(data="label")) == dict(names)
    assert (len(picture), len(picture.edges)) == (1984, 8778)
    assert all({"community", "pagerank"} <= set(properties) for _, properties in picture.nodes(data=True))
