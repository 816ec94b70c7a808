"""A candidate in words, and in rules."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable, Sequence

from ..._native.names import name_columns
from ..query_text import quote_text, spell
from . import names
from .candidates import Candidate, Chain, Window
from .references import Entity
from .samples import ROW
from .schema import Schema

_KEYWORDS = ("and", "as", "edges", "false", "for", "in", "is", "like", "nodes", "not", "null", "or", "select", "true")
_WIDTHS_IN_WORDS = {"365 days": "a year", "30 days": "30 days", "1 hour": "an hour"}
_LAST_UNIX_TIME = 2**63 - 1


def title(schema: Schema, candidate: Candidate) -> str:
    source = candidate.source
    target = candidate.target
    noun = names.spelled_out(source.entity.noun)
    base = schema.samples[candidate.base]
    if candidate.kind == "shared":
        pronoun = "who" if names.is_person(noun) else "that"
        text = f"{names.plural(role_in_full(source))} {pronoun} share {names.with_article(role_in_full(target))}"
    elif candidate.kind == "bipartite":
        text = f"{names.plural(role_in_full(source))} and their {names.plural(role_in_full(target))}"
    elif source.steps[0].columns == source.entity.key and base.table.name == source.entity.table:
        text = f"{names.plural(noun)} linked by {_path(target)}"
    else:
        text = f"{names.plural(noun)} linked from {_path(source)} to {_path(target)}"
    if window := candidate.window:
        width = _WIDTHS_IN_WORDS.get(window.width) or window.width.replace("1", "a")
        text += f" within {width}" if width else " at the same time"
    if base.listed:
        text += f" (in {base.table.name}.{base.listed.column})"
    elif not source.steps[0].is_key:
        text += f" (in {base.table.name})"
    return text[0].upper() + text[1:]


def _path(chain: Chain) -> str:
    return ".".join(step.columns[0] for step in chain.steps)


def role(chain: Chain) -> str:
    """Return what the end of a chain is called there: a customer's employee is a "support rep"."""
    step = chain.steps[-1]
    if len(step.columns) > 1 and not step.is_polymorphic:
        return " and ".join(names.stem(column) for column in sorted(step.columns, key=names.is_period))
    stem = names.stem(step.columns[0])
    noun = step.entity.noun
    is_own = step.columns == step.entity.key or not step.entity.table or stem.endswith(noun)
    is_plain = names.is_generic(step.columns[0]) or noun.startswith(names.singular(stem))
    return noun if is_plain or (is_own and noun != "node") else stem


def role_in_full(chain: Chain) -> str:
    """Return the `role` as people read it. The rules keep the schema's own abbreviations."""
    return names.spelled_out(role(chain))


class _Namer:
    """Hands out identifiers, none twice."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = {*_KEYWORDS, *(name.lower() for name in taken)}

    def new(self, phrase: str) -> str:
        base = "".join(word.capitalize() for word in names.words(phrase))
        if not re.fullmatch(r"[A-Za-z]\w*", base, re.ASCII):
            base = "X"
        name = base
        number = 1
        while name.lower() in self._taken:
            number += 1
            name = f"{base}{number}"
        self._taken.add(name.lower())
        return name


def _atom(schema: Schema, table: str, bindings: Sequence[tuple[str, str]]) -> str:
    arguments = ", ".join(f"{spell(column)}: {variable}" for column, variable in bindings if column != ROW)
    row = "".join(f" as {variable}" for column, variable in bindings if column == ROW)
    return f"{'.'.join(map(spell, schema.samples[table].table._path))}({arguments}){row}"


def nodes_rule(schema: Schema, entity: Entity, head: str = "Nodes", condition: str = "") -> str:
    """Return the rule that lists an entity's table, with its labels as properties."""
    variables = _Namer(["ID"])
    properties = [variables.new(column) for column in entity.labels]
    if properties and set(name_columns(properties)) != set(properties):  # the graph will not know their table
        properties = ["Name"] if len(properties) == 1 else ["FirstName", "LastName"]
    atom = _atom(schema, entity.table or "", [(entity.key[0], "ID"), *zip(entity.labels, properties, strict=True)])
    return f"{head}({', '.join(['ID', *properties])}) :- {atom}{condition}."


def _nodes_rules(schema: Schema, chain: Chain, head: str = "Nodes") -> list[str]:
    """Return the rule that lists the things at the end of a chain, if some table lists them or names them."""
    step = chain.steps[-1]
    if step.entity.table:
        return [nodes_rule(schema, step.entity, head)]
    if step.name_column:
        atom = _atom(schema, step.table, [(step.columns[0], "ID"), (step.name_column, "N")])
        return [f"{head}(ID, Name = min(N)) :- {atom}."]
    return []


def _body(
    schema: Schema, candidate: Candidate, source: list[str], target: list[str], times: Sequence[str] = ()
) -> list[str]:
    """Return the atoms that relate the given variables, from the source's end to the target's."""
    variables = _Namer(["A", "B", "ID", *source, *target, *times])
    base: list[tuple[str, str]] = []
    sides = []
    for chain, end in ((candidate.source, source), (candidate.target, target)):
        held = [[variables.new(step.entity.noun) for _ in step.columns] for step in chain.steps[:-1]] + [end]
        base += zip(chain.steps[0].columns, held[0], strict=True)
        atoms = []
        for i, step in enumerate(chain.steps[1:]):
            columns = chain.steps[i].entity.key + step.columns
            atoms.append((step.table, list(zip(columns, held[i] + held[i + 1], strict=True))))
        sides.append(atoms)
    atoms = [*reversed(sides[0]), (candidate.base, base), *sides[1]]
    if window := candidate.window:
        timed = next(bindings for table, bindings in atoms if table == window.table)
        timed += zip(window.columns, times, strict=True)
    conditions = []
    if listed := schema.samples[candidate.base].listed:
        cell = variables.new("list")
        place = [column for column, _ in base].index(listed.column)
        text = f"replace({cell}, {quote_text(listed.opener)}, '')" if listed.opener else cell
        values = f"split({text}, {quote_text(listed.separator)})" if listed.separator else cell
        conditions.append(f"{base[place][1]} in {values}")
        base[place] = listed.column, cell
    return [*(_atom(schema, table, bindings) for table, bindings in atoms), *conditions]


def _rule(head: str, body: list[str]) -> str:
    line = f"{head} :- {', '.join(body)}."
    return line if len(line) <= 72 else f"{head} :-\n    " + ",\n    ".join(body) + "."


def query(schema: Schema, candidate: Candidate) -> str:
    """Return the rules of a candidate."""
    if candidate.kind == "bipartite":
        return "\n".join(_bipartite_rules(schema, candidate))
    if candidate.kind == "direct":
        nodes = _nodes_rules(schema, candidate.source) if candidate.source.entity.table else []
        return "\n".join([*nodes, _rule("Edges(A, B)", _body(schema, candidate, ["A"], ["B"]))])
    return "\n".join([*_nodes_rules(schema, candidate.source), *_shared_rules(schema, candidate)])


def _bipartite_rules(schema: Schema, candidate: Candidate) -> list[str]:
    types = _Namer()
    chains = (candidate.source, candidate.target)
    a, b = (types.new(chain.entity.noun) for chain in chains)
    body = _body(schema, candidate, ["A"], ["B"])
    rules = []
    for chain, name, end in zip(chains, (a, b), "AB", strict=True):
        rules += _nodes_rules(schema, chain, f"Nodes:{name}") or [_rule(f"Nodes:{name}({end})", body)]
    return [*rules, _rule(f"Edges(A:{a}, B:{b})", body)]


def _shared_rules(schema: Schema, candidate: Candidate) -> list[str]:
    times = _time_variables(candidate.window)
    variables = _Namer(["A", "B", "weight", *times["A"], *times["B"]])
    last = candidate.target.steps[-1]
    nouns = [role(candidate.target)] if len(last.columns) == 1 else map(names.stem, last.columns)
    group = [variables.new(noun) for noun in nouns]
    head = f"Edges(A, B, weight = count({', '.join(group)}))" if candidate.weighted else "Edges(A, B)"
    meet = _meeting(candidate.window, times["A"], times["B"]) if candidate.window else []
    a, b = (_body(schema, candidate, [end], group, times[end]) for end in "AB")
    if len(a) == 1:
        return [_rule(head, a + b + meet)]
    tables = (table._path[-1] for table in schema.tables.values())
    helper = _Namer(tables).new(f"{candidate.source.entity.noun} {role(candidate.target)}")
    memberships = [f"{helper}({', '.join([end, *group, *times[end]])})" for end in "AB"]
    return [_rule(memberships[0], a), _rule(head, memberships + meet)]


def _time_variables(window: Window | None) -> dict[str, list[str]]:
    if window is None:
        return {"A": [], "B": []}
    return {"A": ["S"], "B": ["T"]} if window.width else {"A": ["From1", "To1"], "B": ["From2", "To2"]}


def _meeting(window: Window, a: list[str], b: list[str]) -> list[str]:
    """Return the conditions under which two memberships meet, given the variables of their times."""
    if window.is_text:
        a, b = ([f"timestamp({variable})" for variable in times] for times in (a, b))
    if window.width:
        return [f"abs({a[0]} - {b[0]}) <= {window.seconds if window.held is int else window.width}"]
    ends = a[1], b[1]
    if window.is_open:
        never = {int: str(_LAST_UNIX_TIME), dt.date: "date('9999-12-31')"}.get(window.held, "timestamp('9999-12-31')")
        ends = f"coalesce({a[1]}, {never})", f"coalesce({b[1]}, {never})"
    return [f"{a[0]} <= {ends[1]}", f"{b[0]} <= {ends[0]}"]
