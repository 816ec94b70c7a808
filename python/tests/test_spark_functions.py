"""Functions, times and lists on Spark, against the local engine. The session's settings are the least helpful ones."""

import datetime as dt
import math
from decimal import Decimal

import notation_cases
import pyarrow as pa
import pytest
from spark_session import add_tables, require_spark, settings

import graphgenpy as gg

require_spark()

import graphgenpy.spark as ggs  # noqa: E402

ANSI = "spark.sql.ansi.enabled"
ISO = "%Y-%m-%d %H:%M:%S.%f"


@pytest.fixture(autouse=True)
def daylight_saving_and_no_ansi(spark):
    with settings(spark, {"spark.sql.session.timeZone": "America/New_York", ANSI: "false"}):
        yield


def assert_same_values(spark, columns, expressions, conditions=(), **options):
    """Compute each expression for each row of a table, and find the rows that pass each condition."""
    rows = len(next(iter(columns.values())))
    tables = {"t": {"id": list(range(rows)), **columns}}
    atom = f"t(Id, {', '.join(name.title() for name in columns)})"
    head = "".join(f", p{k} = {expression}" for k, expression in enumerate(expressions))
    query = f"Nodes(Id{head}) :- {atom}."
    query += "".join(f"\nNodes(Id, c{k} = 1) :- {atom}, {condition}." for k, condition in enumerate(conditions))
    add_tables(spark, tables)
    found = ggs.extract(spark, query, **options).nodes.toArrow().sort_by("id").drop_columns("id")
    local = gg.connect({"t": pa.table(tables["t"])}).extract(query, **options)
    differences = [
        (text, row, value, expected)
        for text, name in zip([*expressions, *conditions], found.column_names, strict=True)
        for row, value in enumerate(found[name].to_pylist())
        if not same(value, expected := local.nodes[row].get(name))
    ]
    assert not differences, "\n".join(map(str, differences))


def same(value, expected):
    if isinstance(value, float) and isinstance(expected, float):
        return value == pytest.approx(expected, rel=1e-14, abs=0, nan_ok=True)
    if isinstance(value, dt.datetime) and value.tzinfo and expected:  # == is false of an hour that comes twice
        value = value.astimezone(dt.timezone.utc)
    return value == expected and isinstance(value, float) == isinstance(expected, float)


def test_numbers(spark):
    floats = [0.0, -2.5, 0.49999999999999994, 2.675, 12345678.5, 1e-4, 1.5e-5, 1e17, -1e20, 1e300, math.inf, None]
    integers = [0, -7, 2, 2**31 - 1, -(2**31), 3, 10, None, 1, 5, 6, 7]
    decimals = ["0", "-2.5", "2.675", "100", "0.005", "-0.001", "7", "1.5", "99999.999", "10", "3", "4"]
    columns = {
        "x": floats,
        "n": pa.array(integers, pa.int32()),
        "d": pa.array(map(Decimal, decimals), pa.decimal128(8, 3)),
        "r": pa.array([0.1, 7, -2.5, 1e-7, 3e20, None] * 2, pa.float32()),
    }
    forms = "abs(V); floor(V); round(V); round(V, 2); sqrt(V); ln(V); exp(V); pow(V, 0.5); pow(-2, V); V * N; N / V"
    forms += "; V + 1.5; concat(V, ''); coalesce(V, 0)"
    assert_same_values(spark, columns, [form.replace("V", v) for form in forms.split("; ") for v in "XND"] + ["key(R)"])


def test_decimals_of_38_digits_are_not_rounded_to_be_compared(spark):
    columns = {
        "whole": pa.array([1, 2, 0], pa.decimal128(38, 0)),
        "fine": pa.array(map(Decimal, ["1.54", "2", "0.000000001"]), pa.decimal128(38, 18)),
    }
    conditions = ["Whole >= 1.4", "Fine > 1.5", "Whole < Fine", "Whole in (0.1, 2)", "Fine in $many"]
    params = {"many": [Decimal("1.54"), Decimal(1000), *[Decimal("0.125")] * 70]}
    assert_same_values(spark, columns, ["Fine * 1.5"], conditions, params=params)


def test_text(spark):
    texts = ["", " Straße\u00a0\t", "ǆ😀é", "a|b\\c", "\u2003x \u200b\n", "aaa", None]
    columns = {"s": texts, "n": [0, -2, 2, 9, -9, None, 1], "b": [True, False, None, True, True, True, True]}
    expressions = """upper(S); lower(S); trim(S); length(S); substr(S, 2, 2); substr(S, N); substr(S, N, 3)
        ; substr(S, 2, N); replace(S, 'aa', '$1'); replace(S, '', 'x'); replace(S, '|', N); concat(S, ' ', N, B)
        ; key(S, N, B); coalesce(S, 'none'); length(N)"""
    assert_same_values(spark, columns, expressions.split(";"), [r"S like '%\\_'", "S like '___'"])


def test_numbers_and_dates_written_as_text(spark):
    columns = {
        "price": ["$1,300,000.25", "($12.50)", " ", "-$7", None],
        "german": ["1.234.567,5", "0,25", "12-", "", "1 000,75"],
        "day": ["31/01/2020", "1/2/1500", "", "10/03/2024", None],
        "moment": ["Mar 10, 2024 2:30 AM", "Nov 3, 2024 12:05 PM", "", "Jan 1, 1900 12:00 AM", None],
        "words": ["3. März 2020", "24. Dezember 1999", "", "1. Mai 2300", None],
    }
    expressions = ["number(Price)", "Price * 2", "number(German)", "number(German, ',')", "date(Day)", "year(Day)"]
    expressions += ["timestamp(Moment, '%b %d, %Y %I:%M %p')", "date(Words, '%d. %B %Y', 'de')"]
    assert_same_values(spark, columns, expressions, ["Price > 100", "Day < '2021-01-01'"])


def test_times_in_any_century_and_where_the_clocks_change(spark):
    texts = [
        "2024-03-10 02:30:00",  # New York has no such time
        "2024-11-03T05:30:00.000001",  # in New York, this and the next are the same time of day
        "2024-11-03 06:30:00.25",
        "2024-01-01",
        "1969-12-31 23:59:59.999999",
        "1582-10-10 12:00",  # one of the days that the Gregorian reform left out
        "0900-03-01 01:00",
        "9000-12-31 23:00:00.000001",
    ]
    times = [dt.datetime.strptime(t.replace("T", " ") + "0000-00-00 00:00:00.0"[len(t) :], ISO) for t in texts]
    zones = ["2024-03-10T02:30Z", "2024-03-10 02:30:00.1234567-05:00", "1500-01-01 00:00+0130", "2024-07-01 00:00+02"]
    columns = {
        "s": [*texts, None],
        "z": [*zones, " 2024-02-29 ", "", " ", "2024-11-03 01:30", None],
        "d": [*(t.date() for t in times), None],
        "t": [*times, None],
        "u": pa.array([*times, None], pa.timestamp("us", "UTC")),
        "gap": [dt.timedelta(days=k - 4, microseconds=k) for k in range(9)],
    }
    forms = """date(V); timestamp(V); year(V); month(V); day(V); hour(V); trunc(V, 'hour'); trunc(V, 'day')
        ; trunc(V, 'week'); trunc(V, 'quarter'); V + 1 day; V - 1.5 hours; V + Gap; V - D; U - V; concat(V, '')"""
    expressions = [form.replace("V", v) for form in forms.split(";") for v in "DTU"]
    expressions += ["timestamp(S)", "timestamp(Z)", "date(Z)", "hour(Z)", "D + 1", "abs(Gap) / 1 hour", "Gap * 1.5"]
    expressions += ["trunc(T, 'month')", "trunc(U, 'year')", "coalesce(D, U)", "lower(U)", "T + $pause"]
    conditions = ["T = U", "D >= U", "U > '2024-11-03 06:00'", "T < '2024-11-03 06:00:00Z'", "Gap > $pause"]
    conditions += ["D in ('2024-01-01 00:00:00Z')", "S >= '2024-11-03 06:00:00Z'"]
    assert_same_values(spark, columns, expressions, conditions, params={"pause": dt.timedelta(minutes=90)})


def test_elements_of_arrays_json_and_text(spark):
    long = '["' + '", "'.join(["a\\\\"] * 5000) + '"]'
    table = {
        "id": [1, 2, 3, 4, 5],
        "words": [["a", None, "a", " b"], [], None, [""], ["7"]],
        "numbers": [[1, 2], [None], None, [7], []],
        "texts": ['["a", null, "\\u00e9]", 1, true]', " ", "null", " [ ] ", long],
        "integers": ["[1, 2]", "[null]", None, "[9007199254740993]", ""],
        "floats": ["[1, 2.5]", "[1e3]", None, "[]", "[-0.5]"],
        "cell": ["a.b|c\\Ed", " a | |\tb\u00a0|", "x[$^*y", None, "7|007"],
    }
    lists = [(name.title(), name.title()) for name in ("words", "numbers", "texts", "integers", "floats")]
    lists += [(f"Split{k}", f"split(Cell, '{mark}')") for k, mark in enumerate([".", "|", "\\E", "[$^*", " "])]
    atom = "t(Id, Words, Numbers, Texts, Integers, Floats, Cell)"
    rules = [f"Found(Id, K) :- {atom}, X in {cell}, K = key('{name}', X)." for name, cell in lists]
    tests = ["'a' in Words", "'a' not in Texts", "7 in split(Cell, '|')", "Id in Integers", "2 not in Numbers"]
    rules += [f"Found(Id, K) :- {atom}, {test}, K = 'test {k}'." for k, test in enumerate(tests)]
    query = "\n".join([*rules, "Nodes(N, n = count(*)) :- Found(Id, K), N = key(Id, K)."])
    add_tables(spark, {"t": table})
    local = gg.connect({"t": pa.table(table)}).extract(query)
    assert dict(ggs.extract(spark, query).nodes.collect()) == {node: local.nodes[node]["n"] for node in local}


@pytest.mark.parametrize(
    ("ansi", "cell", "condition", "message"),
    [
        ("true", "soon", "year(date(S)) > 0", "not written as 2024-01-31 .* The value is: soon$"),
        ("false", "2024-01-31\n", "year(date(S)) > 0", "The value is: 2024-01-31\n$"),
        ("false", "2024-02-30", "year(date(S)) > 0", "2024-02-30"),
        ("false", "1,250", "S > 5", "1,250"),
        ("false", "x", "Id * 9223372036854775807 > 0", "overflow"),
        ("true", "a; b", "X in S, X != ''", "not a JSON array.* The value is: a; b$"),
        ("false", "[1] [2]", "X in S, X > 0", r"\[1\] \[2\]"),
        ("false", "[1,,2]", "X in S, X > 0", r"The value is: \[1,,2\]$"),
    ],
)
def test_a_value_that_does_not_fit_is_shown(spark, ansi, cell, condition, message):
    add_tables(spark, {"t": {"id": [2], "s": [cell]}})
    with settings(spark, {ANSI: ansi}):
        with pytest.raises((gg.SourceError, gg.QueryError), match=message) as caught:
            ggs.extract(spark, f"Nodes(Id) :- t(Id, S), {condition}.")
        assert spark.conf.get(ANSI) == ansi
    assert caught.value.__cause__ is None
    assert "SQLSTATE" not in str(caught.value)


@pytest.mark.parametrize("excluding", ["Kind = 'good'", "Id in $many"])
def test_a_row_that_a_plain_condition_excludes_raises_no_error(spark, excluding):
    rows = spark.sql("VALUES (1, 'good', '2024-01-31'), (2, 'bad', 'soon')")
    rows.localCheckpoint().createOrReplaceTempView("t")
    inference = "spark.sql.constraintPropagation.enabled"
    with settings(spark, {inference: "true"}):
        query = f"Nodes(Y) :- t(Id, Kind, S), Y = year(S), date(S) > '2020-01-01', {excluding}."
        assert ggs.extract(spark, query, params={"many": range(1, 200, 2)}).nodes.collect() == [(2024,)]
        assert spark.conf.get(inference) == "true"


def test_a_view_keeps_the_mode_that_it_was_made_in(spark):
    spark.range(1).selectExpr("id", "int(concat('x', id)) AS n").createOrReplaceTempView("frame")
    spark.sql("CREATE OR REPLACE TEMP VIEW written AS SELECT id, int(concat('x', id)) AS n FROM range(1)")
    g = ggs.extract(spark, "Nodes(Id, M, K) :- frame(Id, M), written(Id, K).")
    assert g.nodes.collect() == [(0, None, None)]


@pytest.mark.parametrize(("kind", "use"), [("NUMBERS", "number({})"), ("TIMES", "{} + 0 days")])
def test_formatted_text_is_read(both, kind, use):
    cases = dict(list(getattr(notation_cases, kind).items())[::3])
    on_spark, _ = both({"t": notation_cases.columns(cases)}, notation_cases.query(cases, use))
    rows = sorted(on_spark.nodes.collect())
    assert {name: {text: rows[i][name] for i, text in enumerate(texts)} for name, texts in cases.items()} == cases
