"""The flags of `project`, as the arguments of `Database.project`."""

from __future__ import annotations

import argparse
from typing import Any

from . import thinning_flags


def check(args: argparse.Namespace) -> None:
    """Refuse flags that do not fit together."""
    split = {split.column for split in args.split}
    is_timed = args.time is not None or args.during is not None
    if unused := split - {*args.node, *args.via}:
        raise ValueError(f"--split names the column {min(unused)}, but no --node or --via does")
    if len(split.intersection(args.node)) > 1:
        raise ValueError("--split can divide only one column of --node, or each value would pair with all the others")
    if args.during is not None and (args.time is not None or args.within is not None):
        raise ValueError("--during is for rows with a start and an end, so it cannot go with --time or --within")
    if args.within is not None and args.time is None:
        raise ValueError("--within needs --time, the column that says when each row took place")
    if args.time is not None and args.within is None:
        raise ValueError("--time needs --within, the greatest distance between two rows, such as 60s or '2 days'")
    if not args.via and not is_timed and split.isdisjoint(args.node):
        raise ValueError(
            "without --via each row is a group, but a row has only one node. Name the column that nodes share with "
            f"--via, or if a cell holds several nodes, add --split '{args.node[0]}=;'"
        )
    if args.via and set(args.node) <= set(args.via):
        raise ValueError("--via must name a column other than those of --node")
    if args.max_group_size is not None and is_timed and not args.via:
        raise ValueError("--max-group-size needs --via, because time alone makes no groups")
    if args.nodes_key and args.nodes is None:
        raise ValueError("--nodes-key names a column of the table of nodes; add --nodes TABLE")
    _check_weight(args, is_timed)


def _check_weight(args: argparse.Namespace, is_timed: bool) -> None:
    if is_timed and (args.value is not None or args.weight not in (None, "count")):
        raise ValueError("with --time or --during the only weight is --weight count, of how often two nodes meet")
    if args.value is not None and args.weight not in ("dot", "cosine"):
        raise ValueError("--value needs --weight dot or --weight cosine")
    if args.weight == "dot" and args.value is None:
        raise ValueError("--weight dot needs values to multiply; name their column with --value")


def thresholds_in_rules(args: argparse.Namespace) -> bool:
    """A threshold in the rules is quicker than one afterwards, but it would drop the groups that a backbone needs."""
    return bool(args.backbone is None and args.by == "weight")


def arguments(args: argparse.Namespace) -> dict[str, Any]:
    splits = {split.column: split for split in args.split}
    return {
        "table": args.table,
        "node": [splits.get(column, column) for column in args.node],
        "via": [splits.get(column, column) for column in args.via] or None,
        "nodes": (args.nodes, *args.nodes_key) if args.nodes_key else args.nodes,
        "weight": args.weight or ("count" if thinning_flags.reads_weights(args) else None),
        "min_weight": args.min_weight if thresholds_in_rules(args) else None,
        "value": args.value,
        "max_group_size": args.max_group_size,
        "time": args.time,
        "within": args.within,
        "during": args.during,
        "directed": args.directed,
    }
