"""The explorer's page, in headless Chromium."""

import os
import re
import shutil
import sqlite3
from contextlib import closing
from xml.etree import ElementTree

import pytest
import schema_shapes
from test_explorer import CLUBS, SHARED, serving
from test_explorer_views import FILMS, films

import graphgenpy as gg

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
expect.set_options(timeout=60_000)

MARKUP = "<script>window.ran = 1</script><img src=x onerror='window.ran = 1'>"


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser):
    """A page that must raise no error, and ask nothing of any other host."""
    page, errors, requests = browser.new_page(viewport={"width": 1400, "height": 850}), [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("request", lambda request: requests.append(request.url))
    yield page
    page.close()
    assert errors == []
    assert all(url.startswith("http://127.0.0.1:") for url in requests)


def draw(page, query):
    page.fill("#query", query)
    page.press("#query", "Control+Enter")


def painted(page, red, green, blue):
    """Waits for a colour in the drawing, and returns the middle of the topmost patch of it."""
    expect(page.locator("#drawing")).to_have_attribute("aria-busy", "false")
    script = """([r, g, b]) => {
        const canvas = document.querySelector("#drawing canvas");
        const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        const at = data.findIndex((_, i) => i % 4 === 0 && data[i] === r && data[i + 1] === g && data[i + 2] === b) / 4;
        return at >= 0 && { x: at % width + 2, y: Math.floor(at / width) + 6 };
    }"""
    return page.wait_for_function(script, arg=[red, green, blue]).json_value()


def saved(page, button):
    """Waits for the drawing, presses a button, and returns the path of the file that it saves."""
    expect(page.locator("#drawing")).to_have_attribute("aria-busy", "false")
    with page.expect_download() as download:
        page.click(button)
    return download.value.path()


def test_from_a_suggestion_to_a_drawing_to_a_download(page, make_db):
    nx = pytest.importorskip("networkx")
    with serving(make_db("sqlite", CLUBS)) as url:
        page.goto(url)
        expect(page.locator("#table")).to_contain_text("name")
        page.click("text=People who share a club")
        expect(page.locator("#sample")).to_have_text("The whole graph: 4 nodes and 3 edges.")
        page.click("#drawing canvas", position=painted(page, 0x42, 0x69, 0xD0))
        expect(page.locator("#details")).to_contain_text("PageRank")

        page.click("#top >> text=Ann")
        expect(page.locator("#details h3")).to_have_text("Ann")
        page.select_option("#why", label="Bo")
        expect(page.locator("#details li")).to_have_text(["chess", "go"])

        with page.expect_download() as download:
            page.click("#download")
        assert download.value.suggested_filename == "graph.graphml"
        graph = nx.read_graphml(download.value.path())
        assert (len(graph), graph.edges["1", "2"]["weight"]) == (4, 2)

        page.click("role=tab[name='Plan']")
        expect(page.locator("#plan-text")).to_contain_text("SELECT")
        page.click("role=tab[name='Python']")
        expect(page.locator("#script")).to_contain_text(
            re.compile(r"g\.why\(1, 2\).*g\.write\('graph.graphml'\)", re.S)
        )


def test_markup_in_names_and_values_stays_text(browser):
    page = browser.new_page(bypass_csp=True)  # so that the page's own care is what is tested
    people = {"id": [1, 2, 3], "name": [MARKUP, "Bo", "Cy"], MARKUP: [1, 2, 3]}
    member = {"person_id": [1, 2, 2, 3], "club_id": [MARKUP, MARKUP, "go", "go"]}
    with serving(gg.connect({"person": people, MARKUP: member})) as url:
        page.goto(url)
        page.click("text=People who share a club")
        page.fill("#search", "<script>")
        page.click("#matches button")
        expect(page.locator("#details h3")).to_have_text(MARKUP)
        page.select_option("#why", label="Bo")
        expect(page.locator("#details li")).to_have_text([MARKUP])
        draw(page, f'Edges(A, B) :- "{MARKUP}!"(A, B).')
        for place in ("#query-error", "mark", "#suggestions", "#source", "#tables", "#top", "#plan-text", "#script"):
            expect(page.locator(place)).to_contain_text(MARKUP)
        for place in ("#diagram", "#legend"):
            expect(page.locator(place)).to_contain_text(MARKUP)
        picture = ElementTree.parse(saved(page, "#save-svg"))
        assert MARKUP[:20] in "".join(picture.getroot().itertext())
        assert not {"script", "img"} & {part.tag.rpartition("}")[2] for part in picture.iter()}
        page.click("role=tab[name='Nodes']")
        expect(page.locator("#listing")).to_contain_text(MARKUP)
        assert page.locator("body script, body img").count() == 0
        assert page.evaluate("window.ran") is None
    page.close()


def test_the_page_is_refused_without_the_token(page, make_db):
    with serving(make_db("sqlite", CLUBS)) as url:
        assert page.goto(url.rsplit("/", 2)[0]).status == 403
        expect(page.locator("body")).to_contain_text("Open the whole address")


def test_an_error_is_marked_in_place_and_a_collection_can_be_stepped_through(page, make_db):
    with serving(make_db("sqlite", CLUBS)) as url:
        page.goto(url)
        draw(page, "% 😀\nEdges(A, B) :- person(A, '😀'), members(B, C).")
        expect(page.locator("mark")).to_have_text("members")
        expect(page.locator("#query-error")).to_contain_text("Did you mean member?")
        draw(page, f"For club(C). {SHARED}")
        expect(page.locator("#member")).to_have_text("1 (1 of 2)")
        expect(page.locator("#query-error")).to_be_hidden()
        page.click("#next")
        expect(page.locator("#sample")).to_have_text("The whole graph: 3 nodes and 3 edges.")
        expect(page.locator("#next")).to_be_disabled()
        draw(page, "Nodes(A) :- person(A, 'nobody').")
        expect(page.locator("#sample")).to_contain_text("The graph is empty")


@pytest.mark.usefixtures("postgres_server")
def test_long_work_can_be_cancelled_and_a_large_graph_is_a_labelled_sample(page, make_db):
    script = """
        CREATE TABLE member AS SELECT i AS person, i % 3 AS club FROM generate_series(1, 3000) i;
        CREATE VIEW slow AS SELECT 1 AS a, 2 AS b FROM pg_sleep(200);
    """
    with serving(make_db("postgresql", script)) as url:
        page.goto(url)
        expect(page.locator("#suggestions button").first).to_contain_text("share")
        draw(page, "Edges(A, B) :- slow(A, B).")
        page.click("#cancel")
        expect(page.locator("#status")).to_be_hidden()
        draw(page, SHARED)
        expect(page.locator("#sample")).to_contain_text("A sample: 150 of 3,000 nodes")
        page.fill("#search", "2999")
        page.click("#matches button")
        expect(page.locator("#sample")).to_contain_text("A sample: 166 of 3,000 nodes")
        page.click("#reset")
        expect(page.locator("#sample")).to_contain_text("A sample: 150 of 3,000 nodes")


def test_warnings_are_shown_once_and_as_text(page):
    cells = [f"{MARKUP[:20]}<b>x</b>; Bo", "Bo; Cy; Di", "Di"]
    db = gg.connect({"paper": {"id": [1, 1, 2], "authors": cells, "title": ["Joins", "Views", "Logs"]}})
    warnings = page.locator("#warnings li")
    with serving(db) as url:
        page.goto(url)
        page.fill("#query", "Nodes(P, T) :- paper(P, _, T).\nEdges(A, B) :- paper(A, W), paper(B, W).")
        page.click("#explain")
        expect(warnings).to_contain_text(["<script>"])
        expect(page.locator("#warnings pre")).to_contain_text("split(")
        expect(page.locator("#plan-text")).to_contain_text("Undirected")
        expect(page.locator("#plan-text")).not_to_contain_text("Warning")

        page.click("#run")
        expect(page.locator("#sample")).to_contain_text("2 nodes")
        expect(warnings).to_have_count(2)  # only the rows show that a node has two titles
        expect(page.locator("#warnings script, #warnings b")).to_have_count(0)

        draw(page, "Edges(A, B) :- paper(_, L), A in split(L, ';'), B in split(L, ';').")
        expect(page.locator("#sample")).to_contain_text("4 nodes")
        expect(page.locator("#warnings")).to_be_hidden()


def test_combine_reaches_the_graph_and_the_script(page):
    tables = {"mail": {"sender": ["a", "a", "b"], "receiver": ["b", "b", "a"]}}
    with serving(gg.connect(tables)) as url:
        page.goto(url)
        page.select_option("#direction", label="Undirected")
        draw(page, "Edges(A, B, weight = count(*)) :- mail(A, B).")
        expect(page.locator("#query-error")).to_contain_text("combine")
        page.select_option("#combine", "sum")
        page.click("#run")
        expect(page.locator("#sample")).to_contain_text("2 nodes and 1 edge")
        page.click("role=tab[name='Python']")
        script = page.locator("#script").text_content()
    names = {"source": tables}
    exec(script, names)
    assert names["g"].get_edge_data("a", "b") == {"weight": 3}


COLLISIONS = """() => {
    const holds = (box, { x, y }) => x > box.left + 1 && x < box.right - 1 && y > box.top + 1 && y < box.bottom - 1;
    const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    const along = (line) => Array.from({ length: line.getTotalLength() / 35 }, (_, i) =>
        line.getPointAtLength(35 * i).matrixTransform(line.getScreenCTM()));
    const points = [...document.querySelectorAll(".arrow .line")].flatMap(along);
    const frame = document.querySelector("#diagram").getBoundingClientRect();
    const found = [];
    const earlier = [];
    for (const group of document.querySelectorAll(".box")) {
        const [name, box] = [group.dataset.table, group.querySelector("rect").getBoundingClientRect()];
        if (earlier.some((other) => overlap(box, other))) found.push(`${name} is on another table`);
        if (points.some((point) => holds(box, point))) found.push(`an arrow crosses ${name}`);
        if (group.getBoundingClientRect().width > box.width + 2) found.push(`the text of ${name} sticks out`);
        if (!holds(frame, box) || !holds(frame, { x: box.right, y: box.bottom })) found.push(`${name} is out of sight`);
        earlier.push(box);
    }
    return found;
}"""


@pytest.mark.parametrize(
    "references",
    [schema_shapes.RENTAL, schema_shapes.grown(70), {"hub": "hub"} | {f"spoke_{i}": "hub" for i in range(60)}],
    ids=["rental", "grown", "star"],
)
def test_no_table_of_the_schema_is_under_another_or_under_an_arrow(page, references, tmp_path):
    with closing(sqlite3.connect(tmp_path / "shape.sqlite")) as connection:
        connection.executescript(f"BEGIN; {schema_shapes.script(references)} COMMIT;")
    with gg.connect(tmp_path / "shape.sqlite") as db, serving(db) as url:
        page.goto(url)
        expect(page.locator(".box")).to_have_count(len(references))
        expect(page.locator(".arrow")).to_have_count(sum(len(set(found.split())) for found in references.values()))
        assert page.evaluate(COLLISIONS) == []
        last = list(references)[-1]
        page.click(f"[data-table={last}]")
        expect(page.locator("#tables")).to_have_value(last)


def test_the_controls_reach_the_picture_the_table_the_download_and_the_script(page, tmp_path, monkeypatch):
    nx = pytest.importorskip("networkx")
    monkeypatch.chdir(tmp_path)
    with serving(gg.connect(films())) as url:
        page.goto(url)
        draw(page, FILMS)
        expect(page.locator("#legend .item")).to_have_count(3)
        expect(page.locator("#legend .item", has_text="Western actor")).to_contain_text("in Western film")
        expect(page.locator("#top .item").first).to_have_text(re.compile(r"\w+ actor \d+ id \d+0\.0\d{3}$"))

        page.select_option("#method", label="by weight")
        expect(page.locator("#figures")).to_contain_text("thinned from")
        page.fill("#min_weight", "99")
        page.press("#min_weight", "Enter")
        expect(page.locator("#sample")).to_contain_text("keeps no edge")
        page.select_option("#method", label="backbone")
        expect(page.locator("#script")).to_contain_text("backbone(")
        page.fill("#alpha", "0")
        page.press("#alpha", "Enter")
        expect(page.locator("#notice")).to_contain_text("alpha must be above 0")
        expect(page.locator("#alpha")).to_have_value("0.05")
        page.select_option("#method", label="each node's top k")
        expect(page.locator("#figures")).to_contain_text("180directed edges")
        page.fill("#amount", "20")
        page.press("#amount", "Enter")
        expect(page.locator("#sample")).to_contain_text("20 of 36 nodes")

        page.select_option("#size", label="Born")
        page.select_option("#colour", label="Born")
        expect(page.locator("#legend .ramp")).to_be_visible()
        page.select_option("#colour", label="Genre")
        expect(page.locator("#legend")).to_contain_text("Colour: Genre")
        picture = ElementTree.parse(saved(page, "#save-svg"))
        circles = picture.findall(".//*[@id='nodes']/{*}circle")
        assert len(circles) == 20
        assert {c.get("fill") for c in circles} == {
            c.get("fill") for c in picture.findall(".//*[@id='legend']/{*}circle")
        }
        assert "top 5 by weight" in "".join(picture.getroot().itertext())
        assert saved(page, "#save-png").read_bytes().startswith(b"\x89PNG")

        page.select_option("#scope", "drawn")
        file = saved(page, "#download")
        graph = nx.read_graphml(file)
        assert len(graph) == 20
        assert all({"pagerank", "community"} <= set(found) for _, found in graph.nodes(data=True))
        expect(page.locator("#script")).to_contain_text("drawn.write(")
        exec(page.locator("#script").text_content(), {"source": films()})
        assert (tmp_path / "graph.graphml").read_bytes() == file.read_bytes()

        page.click("role=tab[name='Nodes']")
        page.click("#listing th >> text=Born")
        expect(page.locator("#listing tbody tr").first).to_contain_text("Space actor 35")
        page.click("#listing th >> text=Born")
        expect(page.locator("#listing tbody tr").first).to_contain_text("Western actor 0")
        page.fill("#filter", "actor 17")
        expect(page.locator("#listing tbody tr")).to_have_count(1)
        page.click("#listing tbody tr")
        expect(page.locator("#details h3")).to_have_text("Musical actor 17")


def test_a_thinning_lasts_through_a_collection_and_a_new_query_offers_only_what_applies(page):
    with serving(gg.connect(films())) as url:
        page.goto(url)
        same_genre = "role(A, F), role(B, F), actor(A, _, G), actor(B, _, G)"
        draw(page, f"For actor(_, _, G). Edges(A, B, weight = count(F)) :- {same_genre}.")
        page.select_option("#method", label="each node's top k")
        expect(page.locator("#figures")).to_contain_text("60directed edges")
        page.click("#next")
        expect(page.locator("#script")).to_contain_text(re.compile(r", 1, None\)\).*top_k\(k=5", re.S))
        expect(page.locator("#figures")).to_contain_text("60directed edges")

        draw(page, "Edges(A:Actor, F:Film) :- role(A, F).")
        expect(page.locator("#legend .item")).to_have_text([re.compile("Actor"), re.compile("Film")])
        expect(page.locator("#method")).to_have_value("")
        assert page.locator("#method option:enabled").all_text_contents() == ["all"]
