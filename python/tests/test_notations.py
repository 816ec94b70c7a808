"""Text that holds formatted numbers or dates is read in the one way that fits, or the query is refused."""

import datetime as dt
import random

import pytest
from notation_cases import NUMBERS, TIMES, columns, query, read_back

import graphgenpy as gg


@pytest.fixture
def table(make_db, engine):
    """Puts some columns of text in the table t of each database."""

    def make(named):
        def literal(x):
            return "NULL" if x is None else x if isinstance(x, int) else "'" + x.replace("'", "''") + "'"

        declared = ", ".join(f"{name} {'integer' if name == 'id' else 'text'}" for name in named)
        rows = ", ".join(f"({', '.join(str(literal(x)) for x in row)})" for row in zip(*named.values(), strict=True))
        return make_db(engine, f"CREATE TABLE t ({declared}); INSERT INTO t VALUES {rows};")

    return make


def file_of(tmp_path, *texts):
    path = tmp_path / "t.csv"
    path.write_text("id,x\n" + "".join(f'{i},"{text}"\n' for i, text in enumerate(texts)), encoding="utf-8")
    return gg.connect(path)


def rows_where(db, condition):
    return list(db.extract(f"Nodes(I) :- t(I, X), {condition}."))


@pytest.mark.parametrize("use", ["number({})", "{} * 1"])
def test_numbers_are_read(table, use):
    g = table(columns(NUMBERS)).extract(query(NUMBERS, use))
    assert read_back(g, NUMBERS) == NUMBERS
    assert not any(value is not None for value in g.nodes[len(g) - 1].values())


def test_times_are_read(table):
    g = table(columns(TIMES)).extract(query(TIMES, "{} + 0 days"))
    assert read_back(g, TIMES) == TIMES


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m-%d-%y %I:%M:%S %p", "%A, %B %d %Y at %H.%M", "%Y%m%d%H%M%S"])
def test_a_format_reads_what_strptime_reads(table, form):
    rng = random.Random(form)
    moments = [dt.datetime(1970, 1, 1) + dt.timedelta(seconds=rng.randrange(2**31)) for _ in range(60)]
    texts = [moment.strftime(form) for moment in moments]
    g = table({"id": range(60), "x": texts}).extract("Nodes(I, at = timestamp(X, $f)) :- t(I, X).", params={"f": form})
    assert [g.nodes[i]["at"] for i in range(60)] == [dt.datetime.strptime(text, form) for text in texts]


@pytest.mark.parametrize(
    ("texts", "call", "ways"),
    [
        (["1,250", "3,500"], "number(X{})", {", '.'": 1250, ", ','": 1.25}),
        (
            ["01/02/2020", "03/04/2020"],
            "date(X{})",
            {", '%d/%m/%Y'": dt.date(2020, 2, 1), ", '%m/%d/%Y'": dt.date(2020, 1, 2)},
        ),
    ],
)
def test_two_readings_are_an_error_that_shows_both(table, texts, call, ways):
    db = table({"id": [0, 1], "x": texts})
    with pytest.raises(gg.QueryError, match="ambiguous") as refusal:
        db.extract(f"Nodes(I, v = {call.format('')}) :- t(I, X).")
    assert texts[0] in str(refusal.value)
    for way, first in ways.items():
        assert call.format(way) in str(refusal.value)
        assert db.extract(f"Nodes(I, v = {call.format(way)}) :- t(I, X).").nodes[0]["v"] == first


@pytest.mark.parametrize(
    ("texts", "call"),
    [
        (["1,250.5", "12,34"], "number(X, '.')"),
        (["1,250.5", "5 kg"], "number(X)"),
        (["14/03/2020", "03/14/2020"], "date(X, '%d/%m/%Y')"),
        (["14/03/2020", "soon"], "date(X)"),
    ],
)
def test_a_value_that_does_not_fit_is_shown(table, texts, call):
    with pytest.raises(gg.GraphGenError, match=r"value|'5 kg'") as refusal:
        table({"id": [0, 1], "x": texts}).extract(f"Nodes(I, v = {call}) :- t(I, X).")
    assert any(text in str(refusal.value) for text in texts)


def test_a_day_that_does_not_exist_is_an_error(table):
    with pytest.raises(gg.GraphGenError, match="2021-02-29"):
        table({"id": [0], "x": ["29/02/2021"]}).extract("Nodes(I, v = date(X)) :- t(I, X).")


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        ("number(X, ';')", "decimal mark"),
        ("date(X, '%d/%m')", "a year, a month and a day"),
        ("date(X, '%d %Q %Y')", "%Y %y"),
        ("date(X, X)", "in quotes"),
        ("date(X, '%d %B %Y', 'xx')", "'de'"),
    ],
)
def test_bad_arguments(tmp_path, call, advice):
    with pytest.raises(gg.QueryError, match=advice):
        file_of(tmp_path, "a").extract(f"Nodes(I, v = {call}) :- t(I, X).")


def test_a_format_reads_integers(table):
    g = table({"id": [20240131]}).extract("Nodes(I, day = date(I, '%Y%m%d')) :- t(I).")
    assert g.nodes[20240131]["day"] == dt.date(2024, 1, 31)


@pytest.mark.parametrize(
    ("texts", "condition", "rows"),
    [
        (["$1,300.25", "$12.50", "$900"], "X > 100", [0, 2]),
        (["$1,300.25", "$12.50", "$900"], "X = 12.5", [1]),
        (["$1,300.25", "$12.50", "$900"], "X in (900, 12.5)", [1, 2]),
        (["$1,300.25", "$12.50", "$900"], "X > '$100'", [0, 2]),
        (["$1,300.25", "$12.50", "$900"], "X = '$900'", [2]),
        (["$1,300.25", "$12.50", "$900"], "t(2, Y), X > Y", [0]),
        (["14/03/2020", "02/11/2020"], "X < '2020-05-01'", [0]),
        (["14/03/2020", "02/11/2020"], "X < '01/05/2020'", [0]),
        (["14/03/2020", "02/11/2020"], "month(X) = 11", [1]),
        (["14/03/2020", "02/11/2020"], "t(0, Y), X - Y > 200 days", [1]),
        (["14/03/2020", "02/11/2020"], "X like '%/11/%'", [1]),
    ],
)
def test_a_file_compares_what_its_text_stands_for(tmp_path, texts, condition, rows):
    assert rows_where(file_of(tmp_path, *texts), condition) == rows


def test_a_file_weighs_by_what_its_text_stands_for(tmp_path):
    db = file_of(tmp_path, "$1,300.25", "$12.50", "$900")
    g = db.extract("Edges(0, 1, weight = sum(X), most = max(X)) :- t(I, X).")
    assert list(g.edges(data=True)) == [(0, 1, {"weight": 2212.75, "most": 1300.25})]
    assert (1, 9, 12.5) in db.extract("Edges(I, 9, weight = X) :- t(I, X).").edges(data="weight")
    assert db.extract("Nodes(I, price = X) :- t(I, X).").nodes[1] == {"price": "$12.50"}


def test_the_last_value_of_a_long_file_decides(tmp_path):
    assert rows_where(file_of(tmp_path, *["01/02/2020"] * 30_000, "01/13/2020"), "X > '2020-01-10'") == [30_000]


def test_one_odd_value_in_a_file_is_shown_with_the_option_for_it(tmp_path):
    db = file_of(tmp_path, *["$1,000.50"] * 3000, "t.b.d.")
    with pytest.raises(gg.SourceError, match=r'null="t\.b\.d\."'):
        rows_where(db, "X > 5")


def test_two_currencies_are_not_added(tmp_path):
    with pytest.raises(gg.QueryError, match="€3"):
        file_of(tmp_path, "$1.50", "$2", "€3").extract("Nodes(0, total = sum(X)) :- t(I, X).")


@pytest.mark.parametrize("engine", ["postgresql", "sqlite"])
def test_a_declared_text_column_is_ordered_as_text_with_a_warning(table):
    db = table({"id": [0, 1], "x": ["14/03/2020", "02/11/2020"]})
    with pytest.warns(gg.GraphGenWarning, match=r"write date\(X\)"):
        assert rows_where(db, "X < '2020-05-01'") == [0, 1]
    assert rows_where(db, "date(X) < '2020-05-01'") == [0]


LISTS = [["Lee", "O'Brien", "Wu, J."], ["d'Or'", "[x]"], [], ["Zoë"]]


@pytest.mark.filterwarnings("error")
def test_lists_as_python_writes_them(table):
    db = table({"id": range(5), "x": [*map(str, LISTS), None]})
    g = db.extract("Edges(I:Row, A:Name) :- t(I, L), A in L.")
    assert {(i, a) for (_, i), (_, a) in g.edges()} == {(i, a) for i, names in enumerate(LISTS) for a in names}
    assert list(db.extract("Nodes(I) :- t(I, L), 'Wu, J.' in L.")) == [0]


def test_a_python_list_with_an_escape_is_refused(tmp_path):
    with pytest.raises(gg.QueryError, match=r"json\.dumps"):
        rows_where(file_of(tmp_path, ["a"], ["b\n"]), "'a' in X")


USES_AS_A_TIME = ["year(X) = 2020", "date(X) > '2019-12-31'", "X > '2019-12-31'", "X > date('2019-12-31')"]


@pytest.mark.parametrize(
    ("serial", "advice", "time"),
    [
        ("43831", "date('1899-12-30') + X days", dt.date(2020, 1, 1)),
        ("43831.5", "timestamp('1899-12-30') + X days", dt.datetime(2020, 1, 1, 12)),
    ],
)
def test_a_spreadsheets_serial_number_is_refused_with_advice_that_works(tmp_path, serial, advice, time):
    db = file_of(tmp_path, serial)
    for condition in USES_AS_A_TIME:
        with pytest.raises(gg.QueryError, match="serial number") as refusal:
            db.extract(f"Nodes(I) :- t(I, X), {condition}.")
        assert advice in str(refusal.value)
    assert db.extract(f"Nodes(I, at = {advice}) :- t(I, X).").nodes[0] == {"at": time}


@pytest.mark.parametrize("cells", [(), ("",)], ids=["only a header", "only blanks"])
def test_a_column_without_values_is_named_when_it_is_used_as_a_time(tmp_path, cells):
    db = file_of(tmp_path, *cells)
    typed = gg.connect(gg.csv(tmp_path / "t.csv", types={"x": "date"}))
    for condition in [*USES_AS_A_TIME, "t(_, Y), X - Y < 2 days"]:
        rule = f"Nodes(I) :- t(I, X), {condition}."
        with pytest.raises(gg.QueryError, match="no values in the column x of t.*types="):
            db.extract(rule)
        assert len(typed.extract(rule)) == 0
