"""Lists in cells, counts of rows, `combine` and the warnings on Spark, against the local engine."""

import datetime as dt
import warnings

import pyarrow as pa
import pytest
from spark_graphs import columns, random_tables
from spark_session import add_tables, assert_same, assert_same_edges, require_spark, settings

import graphgenpy as gg

require_spark()

import graphgenpy.spark as ggs  # noqa: E402
from graphgenpy.spark import _planning  # noqa: E402

MAIL = {"mail": columns("a b n", [(1, 2, 5), (1, 2, 5), (2, 1, 3), (3, 3, 4), (3, 1, None), (4, 1, 7)])}


def outcome(call):
    """Return the warnings of a call, or else its error without the place and with one kind of quote."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            call()
        except gg.QueryError as error:
            return [str(error).partition(": ")[2].partition("\n")[0].replace("'", '"')]
    return [str(w.message) for w in caught if w.category is gg.GraphGenWarning]


def test_a_cell_of_5000_names_makes_no_pairs(spark):
    cells = ["; ".join(f"author {k}" for k in range(5000)), "author 0;other;other"]
    add_tables(spark, {"paper": {"id": [1, 2], "authors": cells}})
    g = ggs.extract(spark, "Edges(A, B, weight = count(P)) :- paper(P, L), A in split(L, ';'), B in split(L, ';').")
    assert g.representation == "cdup"
    assert g._graph.count_rows() == 5001 + 2 * 5002
    assert dict(g.degree("weight").groupBy("value").count().collect()) == {4999: 4999, 5000: 1, 1: 1}


def test_rows_are_counted_although_they_repeat(both):
    tables = {"post": {"tags": [["a", "b", "c"], ["a", "b", "c"], ["a", "b"], ["a", None, "d"], None]}}
    query = "Edges(A, B, weight = count(Row), share = newman(Row)) :- post(L) as Row, A in L, B in L."
    g, local = both(tables, query)
    assert g.representation == "cdup"
    assert_same_edges(g, local)


@pytest.mark.parametrize(("repeats", "representation"), [([], "cdup"), ([(1, 1)], "exp")])
def test_count_of_rows_stays_condensed_unless_a_member_repeats(both, repeats, representation):
    tables = {"basket": columns("item sale", [(1, 1), (2, 1), (3, 1), (1, 2), (2, 2), *repeats])}
    g, local = both(tables, "Edges(A, B, weight = count(*)) :- basket(A, S), basket(B, S).")
    assert g.representation == representation
    assert_same_edges(g, local)


def test_cells_that_differ_by_a_microsecond_or_an_hour_that_repeats_are_different_groups(spark, both):
    first = dt.datetime(2024, 11, 3, 5, 30)
    times = [[first, first + dt.timedelta(days=1, microseconds=k)] for k in range(2)]
    times += [[first + dt.timedelta(hours=1), times[0][1]]]
    tables = {"t": {"at": pa.array(times, pa.list_(pa.timestamp("us", "UTC")))}}
    with settings(spark, {"spark.sql.session.timeZone": "America/New_York"}):
        query = "Edges(A, B) :- t(L), S in L, T in L, A = key(S), B = key(T)."
        assert_same_edges(*both(tables, query))


@pytest.mark.parametrize("other", ["likes(A, G), likes(B, G)", "member(A, G), likes(B, G)"])
def test_summed_counts_stay_condensed(spark, both, other, tmp_path):
    head = "Edges(A, B, weight = count(G))"
    query = f"Nodes(P) :- person(P). {head} :- member(A, G), member(B, G). {head} :- {other}."
    g, local = both(random_tables(7, graphs=6), query, combine="sum", directed=False)
    assert (g.representation, g._graph.arcs) == ("cdup", None)
    assert_same(g.degree("weight"), local.degree("weight"))
    g.write_parquet(tmp_path)
    assert_same_edges(ggs.read_parquet(spark, tmp_path), local)


@pytest.mark.parametrize("combine", ["sum", "min", "max", "mean"])
def test_combine_settles_rules_and_directions(both, combine):
    query = """
        Edges(A, B, rows = count(*), total = sum(all N), mean = avg(all N), label = 'mail') :- mail(A, B, N).
        Edges(A, B, rows = 0.5, label = 'mail') :- mail(A, B, 5).
        Edges(A, B, total = count(*)) :- mail(A, C), mail(B, C).
    """
    assert_same_edges(*both(MAIL, query, combine=combine, directed=False, self_loops=True))


@pytest.mark.parametrize(
    ("query", "options"),
    [
        ("Edges(A, B, weight = count(*)) :- mail(A, B).", {"directed": False}),
        ("Edges(A, B, weight = count(N)) :- mail(A, B, N).", {"directed": False}),
        ("Edges(A, B, w = N) :- mail(A, B, 7), mail(_, _, N), N > 4.", {"combine": "sum"}),
        ("Edges(A, B, w = concat(A, 'x')) :- mail(A, B).", {"combine": "sum", "directed": False}),
        ("Edges(A, B, Weight = sum(N)) :- mail(A, B, N).", {}),
        ("Edges(A, B) :- film(A, G, rating: PG), film(B, G).", {}),
    ],
)
def test_warnings_and_refusals_have_the_words_of_the_local_engine(spark, query, options):
    films = [("Ann", "war; comedy", "PG"), ("ann ", "comedy; war; noir", "R"), ("Bo", "noir", "PG")]
    tables = MAIL | {"film": columns("actor genres rating", films)}
    add_tables(spark, tables)
    expected = outcome(lambda: gg.connect(tables).extract(query, **options))
    assert expected
    assert outcome(lambda: ggs.extract(spark, query, **options)) == expected


def test_numbers_are_not_combined_with_text(spark):
    add_tables(spark, MAIL)
    with pytest.raises(gg.QueryError, match="types bigint, string, but a column has one type"):
        ggs.extract(spark, "Edges(A, B, w = N) :- mail(A, B, N). Edges(A, B, w = 'x') :- mail(A, B).", combine="min")


def test_a_misspelt_weight_warns(both):
    g, local = both(MAIL, "Edges(A, B, weight = count(*)) :- mail(A, B).")
    expected = outcome(lambda: local.degree("wieght"))
    assert 'Did you mean weight="weight"?' in expected[0]
    assert outcome(lambda: g.degree("wieght")) == expected
    assert outcome(lambda: g.pagerank(weight="wieght", max_iter=0, tol=0)) == expected


def test_looking_for_mistakes_reads_only_the_start_of_text_columns(spark, monkeypatch):
    """The table fails in any partition but its first."""
    name = "IF(id < 60000, concat('n', id), raise_error('read too far')) AS name"
    spark.range(0, 240_000, 1, 4).selectExpr("id", "id % 7 AS team", name).createOrReplaceTempView("big")
    asked = []
    answer = _planning._distinct_values
    monkeypatch.setattr(_planning, "_distinct_values", lambda rows: asked.append(rows) or answer(rows))
    monkeypatch.setattr(ggs._graph.Extraction, "run", lambda _: None)
    ggs.extract(spark, "Edges(A, B, weight = count(G)) :- big(A, G), big(B, G).")
    assert asked == []
    ggs.extract(spark, "Edges(A, B) :- big(_, G, A), big(_, G, B).")
    assert len(asked) == 2
