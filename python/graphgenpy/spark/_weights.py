"""The weights that stay condensed: how they are made from a rule's groups, and what they come to for each pair."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sf
from pyspark.sql import types as st

from ._condensed import Chain, Weight, mirror
from ._frames import MOST_DIGITS, pin, reverse, summary, union

# What each measure makes of a pair's shared amount `c`, and the sizes `a` and `b` of its ends. These are the local
# engine's formulas to the last bit, so that a threshold keeps the same edges.
_NORMALIZED = {
    "jaccard": "c / (a + b - c)",
    "cosine": "IF(a * b > 0, c / sqrt(a * b), 0D)",
    "association": "c / (a * b)",
    "overlap": "c / least(a, b)",
}
_COMPARE: dict[str, Callable[[Column, Column], Column]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "!=": operator.ne,
}


def weigh(measure: str, groups: Chain, with_outsiders: Chain) -> Weight:
    """Return the weight of one of the plan's measures. `with_outsiders` also has the members that are not nodes."""
    if measure == "keys":
        return Weight(groups.keeping("key"), "keys")
    if measure == "rows":
        return Weight(groups.keeping("value"))
    if measure == "dot":
        return Weight(_with_exact_products(groups))
    if measure == "count":
        return Weight(groups.keeping())
    if measure == "newman":
        return Weight(_with_newman_shares(groups.keeping(), with_outsiders.keeping()))
    if measure == "valued_cosine":
        return Weight(_with_sizes(groups.keeping("value"), sf.sum(sf.expr("value * value"))), "cosine")
    return Weight(_with_sizes(_in_matches(groups.keeping(), with_outsiders), sf.count("*")), measure)


def _with_exact_products(groups: Chain) -> Chain:
    """Give integers and decimals the types in which Spark multiplies them exactly, whatever its settings are by then.

    It would round a product of decimals to make room for digits that none of them has, and might wrap integers around.
    """
    up, down = groups.hops
    if isinstance(up.schema["value"].dataType, st.DoubleType):
        return groups
    factors = [(up, "src", "value"), *((down, "dst", name) for name in ("value", "weight") if name in down.columns)]
    bounds = []
    for hop, node, name in factors:
        totals = hop.groupBy(node).agg(sf.sum(sf.abs(sf.col(name).cast("double"))).alias("total"))
        bounds.append(summary(totals, most=sf.max("total"))["most"] or 0)
    kinds = [hop.schema[name].dataType for hop, _, name in factors]
    if all(isinstance(kind, st.IntegralType) for kind in kinds) and math.prod(bounds) < 2**62:
        return groups
    fitted = []
    for (_, _, name), kind, bound in zip(factors, kinds, bounds, strict=True):
        scale = getattr(kind, "scale", 0)
        digits = len(str(int(bound * 1.001))) + scale
        fitted.append((name, sf.col(name).cast(st.DecimalType(min(digits, MOST_DIGITS), scale))))
    return Chain([up.withColumns(dict(fitted[:1])), down.withColumns(dict(fitted[1:]))], groups.mirrored)


def _with_newman_shares(groups: Chain, with_outsiders: Chain) -> Chain:
    up, down = groups.hops
    sizes = reverse(with_outsiders.hops[0]).union(with_outsiders.hops[1]).distinct().groupBy("src").count()
    shares = sizes.selectExpr("src", "IF(count > 1, 1D / (count - 1), 0D) AS weight")
    return Chain([up, pin(down.join(shares, "src"))], groups.mirrored)


def _in_matches(groups: Chain, with_outsiders: Chain) -> Chain:
    """Leave out the groups that have nobody on their other side."""
    if groups.mirrored:
        return groups
    up = groups.hops[0].join(with_outsiders.hops[1].selectExpr("src AS dst"), "dst", "semi")
    down = groups.hops[1].join(with_outsiders.hops[0].selectExpr("dst AS src"), "src", "semi")
    return Chain([up, down])


def _with_sizes(groups: Chain, size: Column) -> Chain:
    """Give each membership the `size` of its node, which is an aggregate of the node's memberships."""

    def sized(hop: DataFrame, node: str) -> DataFrame:
        return pin(hop.join(hop.groupBy(node).agg(size.cast("double").alias("size")), node))

    down = sized(groups.hops[1], "dst")
    return mirror(down) if groups.mirrored else Chain([sized(groups.hops[0], "src"), down])


def pair_weights(parts: Sequence[Weight], *, only_loops: bool = False) -> DataFrame:
    """Return `src`, `dst` and the total `weight` of some parts, for each pair that has a path. This lists the paths."""
    pairs = [_pair_weights(part, only_loops) for part in parts]
    return pairs[0] if len(pairs) == 1 else union(pairs).groupBy("src", "dst").agg(sf.sum("weight").alias("weight"))


def _pair_weights(weight: Weight, only_loops: bool) -> DataFrame:
    up, down = weight.groups.hops
    up = up.drop("key").withColumnsRenamed({"dst": "group", "value": "x", "size": "a"})
    down = down.withColumnsRenamed({"src": "group", "value": "y", "size": "b"})
    if only_loops:
        return _add_up(up.join(down.withColumn("src", sf.col("dst")), ["group", "src"]), weight.measure)
    if not weight.groups.mirrored:
        return _add_up(up.join(down, "group"), weight.measure)
    # Each pair is added up once, so that rounding cannot give its two arcs different weights.
    pairs = _add_up(up.join(down, "group").where("src <= dst"), weight.measure)
    return pairs.selectExpr("inline(array_distinct(array(struct(src, dst), struct(dst AS src, src AS dst))))", "weight")


def _add_up(paths: DataFrame, measure: str) -> DataFrame:
    if measure == "keys":
        return paths.groupBy("src", "dst").agg(sf.count_distinct("key").alias("weight"))
    term = sf.col("x") * sf.col("y") if "x" in paths.columns else sf.lit(1)
    amount = sf.sum(sf.col("weight") * term if "weight" in paths.columns else term)
    if measure == "sum":
        return paths.groupBy("src", "dst").agg(amount.alias("weight"))
    amounts = paths.groupBy("src", "dst", "a", "b").agg(amount.alias("c"))
    return amounts.selectExpr("src", "dst", f"{_NORMALIZED[measure]} AS weight")


def list_edges(rule: Mapping[str, Any], weights: Mapping[str, Weight]) -> DataFrame:
    """Return `src`, `dst` and a column for each weight of a rule, for the pairs that pass its thresholds."""
    measures = list(weights)
    edges = pair_weights([weights[measures[0]]])
    for threshold in rule["thresholds"]:
        edges = edges.where(_passes(threshold))
    edges = edges.withColumnRenamed("weight", measures[0])
    for measure in measures[1:]:
        edges = edges.join(pair_weights([weights[measure]]).withColumnRenamed("weight", measure), ["src", "dst"])
    return edges.select("src", "dst", *(sf.col(w["measure"]).alias(f"c{k}") for k, w in enumerate(rule["weights"])))


def _passes(threshold: Mapping[str, Any]) -> Column:
    amount = sf.col("weight").cast("double")
    bound = sf.lit(threshold["value"])
    if threshold["resolution"]:
        amount = sf.round((amount - bound) / threshold["resolution"])
        bound = sf.lit(0)
    return _COMPARE[threshold["op"]](amount, bound)
