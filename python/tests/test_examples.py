"""The examples in the manual, the docstrings and the notebooks. Those on Spark and Chinook are tested apart."""

import doctest
import importlib
import inspect
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import graphgenpy as gg

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PACKAGE = Path(gg.__file__).parent
SHOW_OUTPUT = ("tutorial", "recipes")  # pages in which a text block after Python is what that Python prints


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def name(path):
    return path.name


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "python") and p.stem not in ("spark", "answers", *SHOW_OUTPUT)], ids=name
)
@pytest.mark.usefixtures("explained")
def test_the_python_in_a_page_runs_without_warnings(page):
    Path("examples").mkdir()
    shutil.copy(ROOT / "examples" / "dishes.csv", "examples")  # the README reads it
    exec(compile("\n".join(blocks(page, "python")), page.name, "exec"), {})


@pytest.mark.parametrize("stem", SHOW_OUTPUT)
@pytest.mark.usefixtures("explained")
def test_the_python_in_a_page_prints_what_it_shows(stem, capsys):
    page, variables = ROOT / "docs" / f"{stem}.md", {}
    step = r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?"
    for code, shown in re.findall(step, page.read_text(), re.MULTILINE | re.DOTALL):
        exec(compile(code, page.name, "exec"), variables)
        assert [line.rstrip() for line in capsys.readouterr().out.splitlines()] == shown.splitlines()


def test_the_file_of_dishes_is_the_one_that_the_tutorial_writes():
    assert (ROOT / "examples" / "dishes.csv").read_text() in blocks(ROOT / "docs" / "tutorial.md", "python")[0]


def test_the_commands_in_the_manual_print_what_it_shows():
    command = f'graphgenpy() {{ {shlex.quote(sys.executable)} -m graphgenpy "$@"; }}; '
    session = "".join(blocks(ROOT / "docs" / "command-line.md", "console"))
    for step in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
        typed, _, shown = step.partition("\n")
        done = subprocess.run(command + typed, shell=True, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        assert (done.returncode, done.stdout) == (0, shown)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_to_files_and_headings(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_manual_mentions_every_public_name():
    manual = "".join(page.read_text() for page in PAGES)
    members = [member for kind in (gg.Graph, gg.Database) for member in dir(kind) if not member.startswith("_")]
    assert [word for word in [*gg.__all__, *members] if not re.search(rf"\b{word}\b", manual)] == []
    assert [word for word in gg.__all__ if not inspect.getdoc(getattr(gg, word))] == []


@pytest.mark.parametrize(
    "file", [f for f in sorted(PACKAGE.rglob("*.py")) if ">>>" in f.read_text() and f.parent.name != "spark"], ids=name
)
@pytest.mark.usefixtures("explained")
def test_the_examples_in_docstrings_hold(file):
    module = ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    result = doctest.testmod(importlib.import_module(module), optionflags=doctest.NORMALIZE_WHITESPACE)
    assert result.attempted > result.failed == 0


@pytest.mark.server
@pytest.mark.parametrize("file", sorted((ROOT / "examples" / "notebooks").glob("*.ipynb")), ids=name)
def test_a_notebook_runs_without_errors_or_warnings(file):
    notebook = nbformat.read(file, 4)
    checking = (
        f"import runpy; runpy.run_path({str(Path(__file__).with_name('explained.py'))!r})['explain_every_query']();"
    )
    notebook.cells.insert(0, nbformat.v4.new_code_cell(checking))
    NotebookClient(notebook).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert outputs
    assert [output.text for output in outputs if output.get("name") == "stderr" and "Warning" in output.text] == []


@pytest.mark.server
def test_a_notebook_shows_progress_as_a_widget():
    cell = nbformat.v4.new_code_cell("""if True:
        import contextlib, graphgenpy as gg
        g = gg.demo(0.01).project("AuthorPub", "author_id", "pub_id")
        with contextlib.suppress(gg.PluginError):
            g.run(type("Endless", (gg.VertexProgram,), {"compute": lambda *_: None}), timeout=1.5)
    """)
    NotebookClient(nbformat.v4.new_notebook(cells=[cell])).execute()
    assert any("application/vnd.jupyter.widget-view+json" in output.get("data", ()) for output in cell.outputs)
