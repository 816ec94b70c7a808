"""Prepares the API reference: an extension of Griffe, which reads the source for mkdocstrings without importing it.

The package defines its public objects in private modules, and `Graph` inherits its methods from private classes. This
moves each object to where a user finds it, such as `graphgenpy.Graph.pagerank`, and drops all that is private. It warns
of what is not described or is on no page, and a strict build fails on a warning.
"""

import logging
import re
from pathlib import Path

import griffe

log = logging.getLogger("mkdocs.plugins.reference")

PAGES = Path(__file__).parents[1] / "reference"

# Users get these from a graph, and cannot import them.
VIEWS = (
    "AdjacencyView",
    "DegreeView",
    "EdgeIterator",
    "EdgeProperties",
    "EdgeSelection",
    "EdgeView",
    "Neighbors",
    "NodeProperties",
    "NodeView",
)

# Each member of these has its own line on a page. Any other class is shown whole.
SPLIT_CLASSES = ("Database", "Graph")


class PublicNames(griffe.Extension):
    def on_package(self, *, pkg, **_):
        homes = {item: module for module in (pkg, pkg["spark"]) for item in exported(module)}
        classes = {item.name: item for item in defined_in(pkg["_graph"]) if item.is_class}
        homes |= {classes[name]: pkg for name in VIEWS}
        members = {item: public_members(item) for item in homes if item.is_class}
        members[classes["Graph"]]["edges"] = describe_calling_edges(classes["EdgeView"], classes["EdgeSelection"])

        pkg.members = {"spark": pkg["spark"]}
        pkg["spark"].members = {}
        for item, module in homes.items():
            adopt(module, item)
        for kind, found in members.items():
            flatten(kind, found)

        public = [item for item in defined_in(pkg) if item.name != "__init__"]
        for item in public:
            if not item.docstring:
                log.warning(f"{item.path} has no docstring")
                continue
            link_names(item, pkg)
            check_descriptions(item)
            show_types_as_written(item, pkg)
        check_pages(public)


def exported(module):
    found = [module[str(name)] for name in module.exports]
    return [item.final_target if item.is_alias else item for item in found]


def defined_in(parent):
    """Yield the classes, functions and attributes that a module or a class defines, at any depth."""
    for item in parent.members.values():
        if item.is_alias:
            continue
        if not item.is_module:
            yield item
        if item.is_module or item.is_class:
            yield from defined_in(item)


def adopt(parent, item):
    item.parent = parent
    parent.members[item.name] = item


def public_members(kind):
    """Return a class's own and inherited members. A method counts before a bare attribute that wraps it."""
    found = {}
    for base in (kind, *kind.mro()):
        for name, member in base.members.items():
            is_public = name == "__call__" or not name.startswith("_")
            if is_public and not (name in found and found[name].docstring):
                found[name] = member
    return found


def describe_calling_edges(view, selection):
    """Give `EdgeView.__call__` the parameters that it passes on, and return it as the method `Graph.edges`."""
    call = view["__call__"]
    call.parameters = griffe.Parameters(*(selection["__init__"].parameters[n] for n in ("nbunch", "data", "default")))
    docstring = griffe.Docstring(
        call.docstring.value, parser=call.docstring.parser, parser_options=call.docstring.parser_options
    )
    edges = griffe.Function("edges", parameters=call.parameters, returns=call.returns, docstring=docstring)
    docstring.parent = edges
    return edges


def flatten(kind, members):
    """Make a class hold its members itself. Those that its docstring lists as attributes need no entry of their own."""
    constructor = kind.members.get("__init__")
    listed = names_in(kind, "Attributes")
    kind.members, kind.bases, kind.decorators = {}, [], []
    if constructor and names_in(kind, "Parameters"):
        adopt(kind, constructor)
    for name, member in members.items():
        if name not in listed:
            adopt(kind, member)
        if member.is_attribute:
            member.annotation = member.value = None


def headings(item, section):
    """Return the names and the type in each heading of a section, such as "u, v : id", that has text below it."""
    parts = re.split(r"^(\w+)\n-{3,}\n", item.docstring.value if item.docstring else "", flags=re.MULTILINE)
    text = dict(zip(parts[1::2], parts[2::2], strict=True)).get(section, "")
    return [heading.partition(" : ")[::2] for heading in re.findall(r"^(\S.*)\n +\S", text, re.MULTILINE)]


def names_in(item, section):
    """Return the type of each name that a section describes."""
    return {name.strip(" *"): kind for names, kind in headings(item, section) for name in names.split(",")}


def parameters_of(item):
    parameters = () if item.is_attribute else item.parameters
    return {parameter.name: parameter for parameter in parameters if parameter.name != "self"}


def check_descriptions(item):
    parameters, described = parameters_of(item), names_in(item, "Parameters")
    for name in sorted(parameters.keys() - described.keys()):
        log.warning(f"{item.path} does not describe its parameter {name}")
    for name in sorted(described.keys() - parameters.keys()):
        log.warning(f"{item.path} describes {name}, which is not one of its parameters")
    if item.is_function and str(item.returns) != "None" and not headings(item, "Returns"):
        log.warning(f"{item.path} does not describe its result")


def check_pages(public):
    text = "\n".join(page.read_text(encoding="utf-8") for page in PAGES.glob("*.md"))
    shown = set(re.findall(r"^::: (\S+)", text, re.MULTILINE))
    for item in public:
        if (item.parent.is_module or item.parent.name in SPLIT_CLASSES) and item.path not in shown:
            log.warning(f"{item.path} is not in the reference; add '::: {item.path}' to a page in docs/reference")


def find(name, *scopes):
    """Return the object of that name in the first scope that has one, or None."""
    for scope in scopes:
        try:
            return scope[name]
        except KeyError:
            continue
    return None


def link_names(item, package):
    """Turn each public name between single backticks into a link, unless it is a parameter."""

    def link(match):
        target = find(match[1], item, item.parent, item.module, package)
        if target in (None, item) or match[1] in parameters_of(item):
            return match[0]
        return f"[{match[0]}][{target.path}]"

    item.docstring.value = re.sub(r"(?<!`)`([\w.]+)`(?!`)", link, item.docstring.value)


def show_types_as_written(item, package):
    """Show each type in the docstring's own words, which Griffe would read as Python, and the signature's defaults."""

    def shown(kind):
        kind = kind.removesuffix(", optional").strip("{}")
        target = find(kind, item.module, package) if kind.isidentifier() else None
        return griffe.ExprName(kind, target.parent) if target is not None and target.is_class else kind or None

    for section in item.docstring.parsed:
        title = section.kind.value.title()
        if title in ("Parameters", "Attributes"):
            kinds = names_in(item, title)
            for entry in section.value:
                entry.annotation = shown(kinds.get(entry.name.strip("*"), ""))
                parameter = parameters_of(item).get(entry.name) if title == "Parameters" else None
                entry.value = parameter.default if parameter else None
        elif title in ("Returns", "Raises"):
            for entry, (first, second) in zip(section.value, headings(item, title), strict=False):
                entry.annotation = shown(second or first)
                if title == "Returns":
                    entry.name = first if second else ""
