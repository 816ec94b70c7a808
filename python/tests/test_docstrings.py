"""Every public callable describes its parameters and its result, and every public class its attributes.

The docstrings are in NumPy's style. `make docs` turns them into the API reference.
"""

import dataclasses
import importlib.util
import inspect
import re

import pytest

import graphgenpy as gg

# A user gets these from a call, and their constructors take private things.
NOT_BUILT_BY_USERS = (gg.Database, gg.NodeValues, gg.ProgramResult, gg.Superstep)


def entries(item, section):
    """Return the description under each heading of one section of a docstring, such as "k : int"."""
    parts = re.split(r"^(\w+)\n-{3,}\n", inspect.getdoc(item) or "", flags=re.MULTILINE)
    text = dict(zip(parts[1::2], parts[2::2], strict=True)).get(section, "")
    return {heading: body.strip() for heading, body in re.findall(r"^(\S.*)((?:\n .*)*)", text, re.MULTILINE)}


def described(item, section):
    """Return the names that a section has a description for."""
    headings = [heading for heading, text in entries(item, section).items() if text]
    return {name.strip(" *") for heading in headings for name in heading.partition(" : ")[0].split(",")}


def parameter_faults(item, signature):
    kinds = {name: parameter.kind for name, parameter in signature.parameters.items() if name not in ("self", "graph")}
    said = described(item, "Parameters")
    if list(kinds.values()) == [inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD]:
        return [] if said else ["does not say which arguments it passes on"]
    missing = [f"does not describe the parameter {name}" for name in kinds if name not in said]
    return missing + [f"describes {name}, which is no parameter" for name in sorted(said - set(kinds))]


def function_faults(function):
    signature = inspect.signature(function)
    faults = parameter_faults(function, signature)
    results = entries(function, "Returns")
    if signature.return_annotation not in (None, "None") and not (results and all(results.values())):
        faults.append("does not describe its result")
    return faults if inspect.getdoc(function) else ["has no docstring"]


def members(kind):
    """Yield the public methods and properties that a class has from graphgenpy, and not from Python's own bases."""
    for name in dir(kind):
        owner = next(base for base in kind.__mro__ if name in vars(base))
        if owner.__module__.startswith("graphgenpy") and (name == "__call__" or not name.startswith("_")):
            yield name, getattr(kind, name)


def class_faults(kind):
    faults = [] if kind.__doc__ else ["has no docstring"]
    attributes = {name for base in kind.__mro__ for name in inspect.get_annotations(base) if not name.startswith("_")}
    for name, member in members(kind):
        if inspect.isfunction(member):
            faults += [f"{name} {fault}" for fault in function_faults(member)]
        elif not isinstance(member, property):
            attributes.add(name)
        elif not member.__doc__:
            faults.append(f"{name} has no docstring")
    is_built_by_users = kind.__name__ in gg.__all__ and kind not in NOT_BUILT_BY_USERS
    if is_built_by_users and inspect.isfunction(kind.__init__) and not dataclasses.is_dataclass(kind):
        faults += parameter_faults(kind, inspect.signature(kind))
    missing = sorted(attributes - described(kind, "Attributes"))
    return faults + [f"does not describe the attribute {name}" for name in missing]


def faults_of(item):
    return class_faults(item) if inspect.isclass(item) else function_faults(item)


@pytest.mark.parametrize("name", gg.__all__)
def test_a_public_name_is_described(name):
    assert faults_of(getattr(gg, name)) == []


@pytest.mark.skipif(importlib.util.find_spec("pyspark") is None, reason="PySpark is not installed")
def test_the_names_for_spark_are_described():
    spark = importlib.import_module("graphgenpy.spark")
    assert [(name, fault) for name in spark.__all__ for fault in faults_of(getattr(spark, name))] == []


def test_the_views_are_described():
    db = gg.connect({"link": {"a": [1], "b": [2]}})
    g = db.extract("Edges(A, B) :- link(A, B).")
    views = [db.tables, g.nodes, g.nodes[1], g.edges, g.edges(), g.edges.data(), g.degree, g.adj, g[1], g[1][2]]
    assert [(type(view).__name__, fault) for view in views for fault in class_faults(type(view))] == []


def test_a_careless_docstring_is_found_out():
    def careless(bare, forgotten, fine, **options) -> int:
        """Do something.

        Parameters
        ----------
        bare : int
        fine, misspelt : int
            Described.
        **options
            Described.

        Returns
        -------
        int
        """

    assert faults_of(careless) == [
        "does not describe the parameter bare",
        "does not describe the parameter forgotten",
        "describes misspelt, which is no parameter",
        "does not describe its result",
    ]
