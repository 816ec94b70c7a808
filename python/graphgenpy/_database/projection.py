"""The rules that `Database.project` stands for.

Over plain columns they join two atoms of the table. Where a column is split, or an id has several columns, a helper
rule first lists the *memberships*: each node with each of its groups. The edges then join two atoms of that helper on
the group, which stays condensed whether or not the groups' ids repeat or are NULL.

A membership may have *details*, which differ between the two atoms: its time, its start and end, or its value.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .node_table import NodeSource
from .query_text import quote_text, spell, spell_number
from .timing import Timing

WEIGHTS = ("count", "newman", "jaccard", "cosine", "association", "overlap", "dot")
_OF_VALUES = {"dot": "sum(all {X} * {Y})", "cosine": "valued_cosine({X}, {Y}, {groups})"}


@dataclass(frozen=True, repr=False)
class Split:
    """A column whose cells each hold several values. It comes from `split`."""

    column: str
    sep: str | None

    def __repr__(self) -> str:
        arguments = [self.column] if self.sep is None else [self.column, self.sep]
        return f"gg.split({', '.join(json.dumps(argument, ensure_ascii=False) for argument in arguments)})"


Column = str | Split
Columns = Column | Sequence[Column]


def split(column: str, sep: str | None = None) -> Split:
    """Stand for each of the values in a column's cells, as the `node` or the `via` of `Database.project`.

    Parameters
    ----------
    column : str
        The name of the column whose cells each hold several values.
    sep : str, optional
        What separates the values in a text. They are trimmed, and empty ones are dropped. Without it, each cell is a
        list: a PostgreSQL array, a JSON array, or a list in a data frame, Parquet or DuckDB.

    Returns
    -------
    object
        A description to pass to `Database.project`, wherever that takes the name of a column as `node` or `via`.

    Examples
    --------
    >>> import graphgenpy as gg
    >>> db = gg.connect({"paper": {"authors": ["Ann; Bo; Cy", "Bo; Ann"], "topics": [["joins"], ["joins", "logs"]]}})
    >>> list(db.project("paper", gg.split("authors", ";"), weight="count").edges(data="weight"))
    [('Ann', 'Bo', 2), ('Ann', 'Cy', 1), ('Bo', 'Cy', 1)]
    >>> db.project("paper", gg.split("authors", ";"), gg.split("topics")).why("Ann", "Bo")
    ['joins', 'logs']
    """
    if not isinstance(column, str):
        raise TypeError(f"split takes the name of one column, not {column!r}")
    if sep is not None and not isinstance(sep, str):
        raise TypeError(f"sep must be text such as ';', or None for a column of lists, not {sep!r}")
    if sep == "":
        raise ValueError("sep cannot be empty; give text such as ';', or leave it out for a column of lists")
    return Split(column, sep)


class Projection:
    """The nodes and the groups of one table.

    `table` is already spelled. If `via` is None, each row is a group: `row_key` then holds the columns that tell the
    rows apart, if the table declares some. With a `timing` there are instead no groups, and time alone links the rows.
    """

    def __init__(
        self,
        table: str,
        node: Columns,
        via: Columns | None,
        row_key: Sequence[str] = (),
        *,
        timing: Timing | None = None,
        value: str | None = None,
    ) -> None:
        self._table = table
        self._node = _as_list("node", node)
        self._rows_are_groups = via is None and timing is None
        self._via: list[Column] = list(row_key) if self._rows_are_groups else []
        if via is not None:
            self._via = _as_list("via", via)
        self._timing = timing
        self._value = value
        self._node_source: NodeSource | None = None
        self._check_columns(via)
        self._choose_variables()

    def take_properties(self, source: NodeSource) -> None:
        """Give the nodes the columns of a table as properties."""
        self._node_source = source
        self._choose_variables()

    def _choose_variables(self) -> None:
        (self._id,) = self._variables("A", 1)
        self._id_parts = [self._id] if len(self._node) == 1 else self._variables("N", len(self._node))
        self._group = self._variables("G", len(self._via))
        (self._row,) = self._variables("Row", 1)
        if self._rows_are_groups and not self._via:
            self._group = [self._row]
        self._detail_columns, self._details = self._choose_details()

    def _check_columns(self, via: Columns | None) -> None:
        splits = [part for part in self._node if isinstance(part, Split)]
        if not self._node:
            raise ValueError("node must name one or more columns")
        if len(splits) > 1:
            raise ValueError(f"node can split only one column, or each value of {splits[0]} would pair with all others")
        if self._rows_are_groups and not splits:
            raise ValueError(
                "without via each row is a group, but a row has only one node, so there would be no edges. Pass "
                f"the column that nodes share as via, or if a cell holds several nodes, "
                f"{split(self.id_columns()[0], ';')}"
            )
        if via is not None and (not self._via or set(self._node) <= set(self._via)):
            raise ValueError(f"via must name one or more columns other than the node's, not {via!r}")
        if self._value is not None and not isinstance(self._value, str):
            raise TypeError(f"value must be the name of one column, not {self._value!r}")
        if self._value is not None and self._timing is not None:
            raise ValueError(
                'value cannot go with time or during. Pass weight="count" to count how often two nodes meet, or '
                "write the rules yourself and pass them to extract"
            )

    def _choose_details(self) -> tuple[Sequence[str], dict[str, list[str]]]:
        """Return the columns of a membership's details, and their variables at the ends A and B."""
        columns: Sequence[str] = ()
        stems: dict[str, list[str]] = {"A": [], "B": []}
        if self._value is not None:
            columns = [self._value]
            stems = {"A": ["X"], "B": ["Y"]}
        elif self._timing is not None:
            columns = self._timing.columns
            stems = {"A": ["S"], "B": ["T"]} if len(columns) == 1 else {"A": ["From1", "To1"], "B": ["From2", "To2"]}
        return columns, {end: [self._variables(stem, 1)[0] for stem in stems[end]] for end in stems}

    def _variables(self, stem: str, count: int) -> list[str]:
        """Return names that no property of the nodes has, since a condition on such a name would mean the property."""
        variables = [stem] if count == 1 else [f"{stem}{i + 1}" for i in range(count)]
        properties = self.id_columns() if len(self._node) > 1 else []
        if self._node_source is not None:
            properties += self._node_source.properties
        return variables if set(variables).isdisjoint(properties) else self._variables(stem + "_", count)

    def id_columns(self) -> list[str]:
        """Return the columns that make a node's id."""
        return [_name(part) for part in self._node]

    def rules(self, weight: str | None, min_weight: float | None, max_group_size: int | None) -> str:
        """Return the query."""
        aggregate = self._aggregate(weight, min_weight)
        rules, body = self._ends(reads_rows=aggregate == "count(*)" or self._value is not None)
        rules += self._nodes(body[0], always=max_group_size is not None)
        if max_group_size is not None:
            if not self._group:
                raise ValueError("max_group_size needs via, because time alone makes no groups")
            group = ", ".join(self._group)
            most = spell_number("max_group_size", max_group_size)
            members = ", ".join([body[0], *(f"{detail} is not null" for detail in self._details["A"])])
            rules.append(f"Small({group}, n = count(A)) :- {members}, n <= {most}.")
            body.append(f"Small({group})")
        if self._timing is not None:
            body += self._timing.conditions(self._details["A"], self._details["B"])
        if self._value is not None:
            body += [f"{self._details[end][0]} is not null" for end in "AB"]
        head = "A, B" if aggregate is None else f"A, B, weight = {aggregate}"
        if min_weight is not None:
            body.append(f"weight >= {spell_number('min_weight', min_weight, signed=self._value is not None)}")
        return "\n".join([*rules, f"Edges({head}) :- {', '.join(body)}."])

    def _aggregate(self, weight: str | None, min_weight: float | None) -> str | None:
        """Return the aggregate that weighs an edge, if any does."""
        if weight not in (None, *WEIGHTS):
            raise ValueError(f"weight must be None or one of {', '.join(map(repr, WEIGHTS))}, not {weight!r}")
        if self._value is not None:
            if weight not in _OF_VALUES:
                raise ValueError(f'value needs weight="dot" or weight="cosine", but weight is {weight!r}')
            return _OF_VALUES[weight].format(
                X=self._details["A"][0], Y=self._details["B"][0], groups=", ".join(self._group)
            )
        if self._timing is not None and weight not in (None, "count"):
            raise ValueError(
                f'with time or during the only weight is "count", not {weight!r}, because the others compare whole '
                "groups, and the members of a group no longer all meet"
            )
        if weight == "dot":
            raise ValueError('weight="dot" needs value, the column of the numbers to multiply, as in value="stars"')
        if weight is None and min_weight is None:
            return None
        return f"{weight or 'count'}({', '.join(self._group) or '*'})"

    def _ends(self, *, reads_rows: bool) -> tuple[list[str], list[str]]:
        """Return the helper rule, if one is needed, and the atoms that give the memberships of A and of B."""
        splits = any(isinstance(part, Split) for part in self._node + self._via)
        if len(self._node) == 1 and not splits:
            columns = [*map(_name, self._node + self._via), *self._detail_columns]
            return [], [self._atom(zip(columns, [end, *self._group, *self._details[end]], strict=True)) for end in "AB"]

        helper = "Membership" if self._table.lower() == "member" else "Member"  # it would hide a table of its name
        head = [self._id, *self._group, *self._details["A"]]
        atoms = [f"{helper}({', '.join([end, *self._group, *self._details[end]])})" for end in "AB"]
        # A piece that is in a cell twice must count once. A helper that aggregates has each piece of each row once.
        once_a_row = splits and reads_rows
        if once_a_row:
            head += [*([] if self._row in head else [self._row]), "repeats = count(*)"]
        return [f"{helper}({', '.join(head)}) :- {self._memberships(with_row=once_a_row)}."], atoms

    def _nodes(self, membership: str, *, always: bool) -> list[str]:
        """Return the Nodes rules, if the nodes have properties or one is wanted anyway."""
        nullable = [variable for part, variable in zip(self._via, self._group, strict=False) if isinstance(part, str)]
        complete = "".join(f", {variable} is not null" for variable in [*nullable, *self._details["A"]])
        body = self._memberships() + complete
        if len(self._node) > 1:
            rules = [self._nodes_rule(zip(self.id_columns(), self._id_parts, strict=True), body)]
        else:
            rules = [f"Nodes(A) :- {membership}{complete}."] if always or self._node_source else []
        # The table has a rule of its own, so that an id which it lacks is still a node.
        if (source := self._node_source) and source.properties:
            properties = list(zip(source.properties, self._variables("P", len(source.properties)), strict=True))
            rules.append(self._nodes_rule(properties, f"{self._row_of_node(source, properties)}, {body}"))
        return rules

    def _row_of_node(self, source: NodeSource, properties: Iterable[tuple[str, str]]) -> str:
        """Return what finds a node's row. Joining an integer with text would make the id text, and so a second node."""
        bindings = []
        conditions = []
        for column, part, key in zip(source.key, self._id_parts, self._variables("K", len(source.key)), strict=True):
            if column in source.spelled_as_text:
                bindings.append((column, key))
                conditions.append(f"{key} = concat({part})")
            else:
                bindings.append((column, part))
        return ", ".join([self._atom([*bindings, *properties], source.table), *conditions])

    def _nodes_rule(self, properties: Iterable[tuple[str, str]], body: str) -> str:
        head = [self._id, *(f"{spell(name)} = {variable}" for name, variable in properties)]
        return f"Nodes({', '.join(head)}) :- {body}."

    def _atom(self, bindings: Iterable[tuple[str, str]], table: str | None = None) -> str:
        arguments = ", ".join(f"{spell(column)}: {variable}" for column, variable in bindings)
        return f"{table or self._table}({arguments})"

    def _memberships(self, *, with_row: bool = False) -> str:
        """Return a body that binds a node's id, the parts of that id, the group, and the details as A has them."""
        wanted = [*zip(self._node, self._id_parts, strict=True), *zip(self._via, self._group, strict=False)]
        wanted += zip(self._detail_columns, self._details["A"], strict=True)
        cells = iter(self._variables("L", sum(isinstance(part, Split) for part, _ in wanted)))
        bindings = []
        conditions = []
        for part, variable in wanted:
            if isinstance(part, Split):
                cell = next(cells)
                values = cell if part.sep is None else f"split({cell}, {quote_text(part.sep)})"
                bindings.append((part.column, cell))
                conditions.append(f"{variable} in {values}")
            else:
                bindings.append((part, variable))
        if len(self._node) > 1:
            conditions.append(f"{self._id} = key({', '.join(self._id_parts)})")
        with_row = with_row or self._row in self._group
        return ", ".join([self._atom(bindings) + (f" as {self._row}" if with_row else ""), *conditions])

    def incomplete_ids(self) -> str:
        """Return a query whose nodes are names of the id's columns that are NULL where another is not.

        Such a row has no id. If there is one, some NULL column comes just before one with a value, counting round
        from the last to the first. The query is empty for an id of one column.
        """
        names = self.id_columns()
        return "\n".join(
            f"Nodes(Name) :- {self._atom([(name, 'X'), (following, 'Y')])}, X is null, Y is not null, "
            f"Name = {quote_text(name)}."
            for part, name, following in zip(self._node, names, names[1:] + names[:1], strict=True)
            if isinstance(part, str) and name != following
        )

    def advise(self, warning: str) -> str:
        """Where a warning's corrected rule splits a column, add how to say that to `project`, or that it cannot be."""
        for part in self._node + self._via:
            column = _name(part)
            spellings = "|".join(map(re.escape, (column, spell(column))))
            bound = rf"[( ](?:{spellings}): (?P<cell>\w+)[,)]"
            taken_apart = r"\w in (?:(?P=cell)[,.]|split\((?P=cell), '(?P<sep>(?:[^']|'')+)'\))"
            if found := re.search(rf"^    .*{bound}.*{taken_apart}", warning, re.MULTILINE):
                instead = split(column, found["sep"] and found["sep"].replace("''", "'"))
                given = part if isinstance(part, Split) else json.dumps(column, ensure_ascii=False)
                if instead != part:
                    return f"{warning}\nWith project, pass {instead} in place of {given}."
        if re.search(r"^    Member(ship)?\(", warning, re.MULTILINE):
            return f"{warning}\nThat is a part of the graph's query. Change it there, and pass the whole to extract."
        return warning


def _name(part: Column) -> str:
    return part.column if isinstance(part, Split) else part


def _as_list(name: str, given: Columns) -> list[Column]:
    parts = [given] if isinstance(given, (str, Split)) or not isinstance(given, Iterable) else list(given)
    if not all(isinstance(part, (str, Split)) for part in parts):
        raise TypeError(f"{name} must be the name of a column, a gg.split(..), or a list of those, not {given!r}")
    if name == "node" and isinstance(given, (set, frozenset)):
        raise TypeError("node must be a list and not a set, because the order of its columns decides the ids")
    return parts
