"""Runs a plan on Spark: steps 4 and 5 of the paper's extraction, with joins in place of hash tables.

Each statement of the plan is run once and pinned, so the graph does not change when its tables do.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pyspark.errors import AnalysisException
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sf
from pyspark.sql import types as st

from .._errors import QueryError
from ._arcs import merge_arcs
from ._condensed import Chain, Condensed, Weight, join_hops, mirror
from ._frames import pin, reverse, union
from ._ids import common_type, convert, family, id_column
from ._properties import Offer, merge_nodes
from ._ranges import condense_range
from ._statements import Statements
from ._weights import list_edges, weigh

Plan = Mapping[str, Any]
"""What the operation "spark.plan" returns, or a part of it."""


@dataclass(frozen=True)
class _Rule:
    """The rows of an Edges rule, with ids at the ends."""

    plan: Plan
    chain: Chain | None  # its postponed joins, with whatever columns its weights need
    listed: DataFrame | None  # src, dst and properties, if it has no postponed join


class Extraction:
    """One run of a plan."""

    def __init__(self, statements: Statements, plan: Plan, *, self_loops: bool) -> None:
        self._statements = statements
        self._plan = plan
        self._self_loops = self_loops
        self._frames: dict[int, DataFrame] = {}
        self._typed, self._key_type = self._choose_id_type()

    def run(self) -> Condensed:
        rules = [self._read(rule) for rule in self._plan["edges"]]
        offers = [self._node_offer(rule) for rule in self._plan["nodes"]]
        if not self._plan["declares_nodes"]:
            offers += [Offer({}, ends, []) for rule in rules for ends in _ends(rule)]
        nodes, node_properties = merge_nodes(offers)
        nodes = pin(nodes.select(self._node_number().alias("node"), "*"))
        chains = []
        arcs = []
        summands: dict[str, list[Weight]] = {}
        for rule in rules:
            loops = self._self_loops and not rule.plan["distinct_ends"]
            if rule.chain is None or rule.plan["lists_edges"]:
                listed = _list_edges(rule, nodes)
                arcs.append(Offer(rule.plan, listed if loops else listed.where("src != dst"), rule.plan["properties"]))
                continue
            groups = _number_chain(rule.chain, nodes)
            chain = groups.keeping()
            chains.append(chain)
            if self._plan["add_reverse"] and not chain.mirrored and not rule.plan["symmetric"]:
                chains.append(chain.reverse())
            for weight in rule.plan["weights"]:
                part = weigh(weight["measure"], groups, rule.chain)
                summands.setdefault(weight["name"], []).append(part)
                if rule.plan["reverses_values"]:
                    summands[weight["name"]].append(part.reverse())
            if loops:
                arcs.append(Offer(rule.plan, chain.collapse().round_trips().selectExpr("dst AS src", "dst"), []))
        merged, edge_properties = merge_arcs(arcs, nodes, self._plan["combine"], add_reverse=self._plan["add_reverse"])
        return Condensed(
            representation="cdup" if chains else "exp",
            directed=self._plan["directed"],
            query=self._plan["query"],
            nodes=nodes,
            node_properties=node_properties,
            arcs=merged,
            edge_properties=edge_properties,
            chains=chains,
            shares=summands,
        )

    def _rows(self, rule: Plan, statement: Plan) -> DataFrame:
        if id(statement) not in self._frames:
            try:
                self._frames[id(statement)] = self._statements.prepare(statement["sql"], statement["args"])
            except AnalysisException as error:
                raise _refusal(rule, str(error).partition("\n")[0]) from error
        return self._frames[id(statement)]

    def _choose_id_type(self) -> tuple[bool, st.DataType]:
        """Return whether any node has a type, and the Spark type of the keys."""
        ends = [(rule, rule["type"], self._rows(rule, rule["rows"]).select("c0")) for rule in self._plan["nodes"]]
        for rule in self._plan["edges"]:
            first = rule["segments"][0]
            last = rule["segments"][-1]
            ends.append((rule, rule["source_type"], self._rows(rule, first).select("c0")))
            ends.append((rule, rule["target_type"], self._rows(rule, last).select(f"c{last['left']}")))
        seen: dict[str, st.DataType] = {}
        for rule, node_type, column in ends:
            kind = column.schema[0].dataType
            if isinstance(kind, (st.ArrayType, st.MapType, st.StructType)):
                raise _refusal(rule, f"a value of the type {kind.simpleString()} cannot be an id.")
            if family(other := seen.setdefault(node_type, kind)) != family(kind):
                raise _refusal(
                    rule,
                    f"its ids are {kind.simpleString()} and others are {other.simpleString()}, but a column has one "
                    "type. Give the nodes types, as in Edges(A:Person, B:Film), or cast the ids in a view.",
                )
        key_type = common_type([column for _, _, column in ends])
        return any(seen), st.LongType() if isinstance(key_type, st.IntegralType) else key_type

    def _id(self, rows: DataFrame, column: str, node_type: str) -> Column:
        return id_column(convert(rows, column, self._key_type), sf.lit(node_type) if self._typed else None)

    def _node_number(self) -> Column:
        plain = not self._typed and isinstance(self._key_type, st.LongType)
        return sf.col("id") if plain else sf.monotonically_increasing_id()

    def _node_offer(self, rule: Plan) -> Offer:
        rows = self._rows(rule, rule["rows"])
        values = rows.columns[1 : 1 + len(rule["properties"])]
        return Offer(rule, rows.select(self._id(rows, "c0", rule["type"]).alias("id"), *values), rule["properties"])

    def _read(self, rule: Plan) -> _Rule:
        if rule["bounds"]:
            return _Rule(rule, self._read_range(rule), None)
        if len(rule["segments"]) > 1:
            return _Rule(rule, self._read_chain(rule), None)
        rows = self._rows(rule, rule["segments"][0])
        source = self._id(rows, "c0", rule["source_type"])
        target = self._id(rows, "c1", rule["target_type"])
        return _Rule(rule, None, pin(rows.select(source.alias("src"), target.alias("dst"), *rows.columns[2:])))

    def _read_chain(self, rule: Plan) -> Chain:
        halved = rule["mirrored"] and len(rule["segments"]) == 2
        segments = rule["segments"][: 1 if halved else None]
        tables = [pin(_memberships(self._rows(rule, segment), segment, rule["values"])) for segment in segments]
        lefts = [table.columns[: segment["left"]] for table, segment in zip(tables, segments, strict=True)]
        rights = [t.columns[s["left"] :][: s["right"]] for t, s in zip(tables, segments, strict=True)]
        tables[0] = tables[0].withColumn("src", self._id(tables[0], "c0", rule["source_type"]))
        if halved:
            (up,) = _number_keys([(tables[0], rights[0], "dst")])
            return mirror(reverse(up)).keeping("value", "weight")
        tables[0] = tables[0].drop("weight")
        tables[-1] = tables[-1].withColumn("dst", self._id(tables[-1], rights[-1][0], rule["target_type"]))
        for k in range(len(tables) - 1):
            tables[k : k + 2] = _number_keys([(tables[k], rights[k], "dst"), (tables[k + 1], lefts[k + 1], "src")])
        return Chain(tables, rule["mirrored"]).keeping("value", "weight")

    def _read_range(self, rule: Plan) -> Chain:
        """The first segment's columns are an id, the key and the values. The second's have the key before the id."""
        width = rule["segments"][0]["right"]
        ends = [(0, rule["source_type"]), (width, rule["target_type"])][: 1 if rule["mirrored"] else 2]
        sides = []
        for segment, (place, node_type) in zip(rule["segments"], ends, strict=False):
            rows = pin(self._rows(rule, segment))
            key = [name for name in rows.columns[: width + 1] if name != f"c{place}"]
            values = [sf.col(name).alias(f"v{k}") for k, name in enumerate(rows.columns[width + 1 :])]
            sides.append((rows.select(self._id(rows, f"c{place}", node_type).alias("id"), *key, *values), key, "key"))
        tables = _number_keys(sides)
        return condense_range(tables[0], tables[-1], rule["bounds"], either_way=rule["either_way"])


def _refusal(rule: Plan, reason: str) -> QueryError:
    message = f"line {rule['line']}: Spark cannot run this rule: {reason}\n    {rule['text']}"
    return QueryError(message, rule["line"], rule["column"])


def _memberships(rows: DataFrame, segment: Plan, values: Plan | None) -> DataFrame:
    """Return each pair of a segment's sides once. If they have values, add its `value` and any share as `weight`."""
    if not values:
        return rows.distinct()
    width = segment["left"] + segment["right"]
    value, *shares = (
        sf.col(name).cast(values["type"]) if values["type"] else sf.col(name) for name in rows.columns[width:]
    )
    total = sf.sum_distinct(value) if values["merges_equal"] else sf.sum(value)
    if values["null_is_zero"]:
        total = sf.coalesce(total, sf.lit(0.0))
    return rows.groupBy(rows.columns[:width]).agg(total.alias("value"), *(sf.max(s).alias("weight") for s in shares))


def _list_edges(rule: _Rule, nodes: DataFrame) -> DataFrame:
    """Return the numbers of each edge's ends, and its properties."""
    if rule.listed is not None:
        return _number_ends(_number_ends(rule.listed, "src", nodes), "dst", nodes)
    assert rule.chain is not None
    groups = _number_chain(rule.chain, nodes)
    weights = {measure: weigh(measure, groups, rule.chain) for measure in rule.plan["measures"]}
    return pin(list_edges(rule.plan, weights))


def _number_keys(sides: Sequence[tuple[DataFrame, list[str], str]]) -> list[DataFrame]:
    """Add to each side of a postponed join a column that numbers its key. An integer is its own number."""
    keys = union(table.select(key) for table, key, _ in sides)
    if not keys.columns:
        return [table.withColumn(name, sf.lit(0).cast("long")) for table, _, name in sides]
    if len(keys.columns) == 1 and isinstance(keys.schema[0].dataType, st.IntegralType):
        return [table.withColumn(name, sf.col(key[0]).cast("long")) for table, key, name in sides]
    numbers = pin(keys.distinct().withColumn("number", sf.monotonically_increasing_id()))
    return [pin(table.join(numbers.toDF(*key, name), key)) for table, key, name in sides]


def _number_ends(rows: DataFrame, end: str, nodes: DataFrame) -> DataFrame:
    """Replace the ids in a column with the numbers of their nodes, and drop the rows whose id is no node."""
    joined = rows.join(nodes.select(sf.col("id").alias(end), "node"), end)
    return joined.withColumn(end, sf.col("node")).select(*rows.columns)


def _number_chain(chain: Chain, nodes: DataFrame) -> Chain:
    if chain.mirrored and len(chain.hops) == 2:
        return mirror(pin(_number_ends(chain.hops[1], "dst", nodes)))
    first = pin(_number_ends(chain.hops[0], "src", nodes))
    return Chain([first, *chain.hops[1:-1], pin(_number_ends(chain.hops[-1], "dst", nodes))], chain.mirrored)


def _ends(rule: _Rule) -> list[DataFrame]:
    """Return the ids in the matches of a rule."""
    if rule.chain is None:
        return [] if rule.listed is None else [rule.listed.selectExpr(f"{end} AS id") for end in ("src", "dst")]
    ways = [rule.chain] if rule.chain.mirrored or rule.plan["symmetric"] else [rule.chain, rule.chain.reverse()]
    return [_targets(chain, distinct=rule.plan["distinct_ends"]) for chain in ways]


def _targets(chain: Chain, *, distinct: bool) -> DataFrame:
    """Return where paths end. The least and the greatest source of a virtual node tell if one is another node."""
    reached = chain.hops[0].selectExpr("src AS least", "src AS most", "dst")
    for hop in chain.hops[1:]:
        sources = reached.groupBy("dst").agg(sf.min("least").alias("least"), sf.max("most").alias("most"))
        reached = join_hops(sources, hop)
    return (reached.where("least != dst OR most != dst") if distinct else reached).selectExpr("dst AS id")
