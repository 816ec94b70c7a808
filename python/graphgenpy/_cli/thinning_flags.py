"""The flags that keep only some of a graph's edges before it is written."""

from __future__ import annotations

import argparse
import math

from .._graph import Graph
from .._graph.thinning import CORRECTIONS, MODELS, TAILS
from . import values

_BACKBONE_OPTIONS = ("alpha", "correction", "tail")


def _level(text: str) -> float:
    alpha = values.number(text)
    if not 0 < alpha <= 1:
        raise argparse.ArgumentTypeError(f"it must be above 0 and at most 1, such as 0.05, not {text!r}")
    return alpha


def add_to(command: argparse.ArgumentParser) -> None:
    about = "Every node is kept. The backbone is taken first, then the range of weights, and then the heaviest."
    add = command.add_argument_group("keeping the edges that matter", about).add_argument
    add("--backbone", nargs="?", const="sdsm", choices=MODELS, help="keep the edges that chance does not explain")
    add("--alpha", type=_level, metavar="P", help="the p-value that an edge must be below (default: 0.05)")
    add("--correction", choices=CORRECTIONS, help="for testing all the edges at once")
    add("--tail", choices=TAILS, help="how sdsm computes p-values (default: exact)")
    add("--min-weight", type=values.number, metavar="W", help="keep only the edges that weigh at least this")
    add("--max-weight", type=values.number, metavar="W", help="keep only the edges that weigh at most this")
    add("--top-k", type=values.count, metavar="K", help="keep each node's K heaviest arcs")
    add("--mutual", action="store_true", help="with --top-k, keep only the edges that both ends chose")
    add("--by", default="weight", metavar="PROPERTY", help="the edge property to take as the weight (default: weight)")


def check(args: argparse.Namespace) -> None:
    """Refuse flags that do not fit together, before any time has gone into extracting."""
    for option in _BACKBONE_OPTIONS:
        if getattr(args, option) is not None and args.backbone is None:
            raise ValueError(f"--{option} is for a backbone; add --backbone {' or '.join(MODELS)}")
    if args.tail == "normal" and args.backbone != "sdsm":
        raise ValueError(f"--tail normal is only for --backbone sdsm; the p-values of {args.backbone} are always exact")
    if args.mutual and args.top_k is None:
        raise ValueError("--mutual keeps the edges that both ends chose; say how many each may choose with --top-k")
    if args.by != "weight" and not reads_weights(args):
        raise ValueError("--by names the weight for --top-k, --min-weight, --max-weight or --backbone disparity")
    least, most = (-math.inf if args.min_weight is None else args.min_weight), args.max_weight
    if most is not None and least > most:
        raise ValueError(f"--min-weight is {least}, which is more than --max-weight, {most}")


def reads_weights(args: argparse.Namespace) -> bool:
    return args.backbone == "disparity" or (args.min_weight, args.max_weight, args.top_k) != (None, None, None)


def thin(g: Graph, args: argparse.Namespace, min_weight: float | None) -> Graph:
    """Return the graph that the flags leave. `min_weight` is their own, or None if `g` has already passed it."""
    if args.backbone is not None:
        given = {option: getattr(args, option) for option in _BACKBONE_OPTIONS if getattr(args, option) is not None}
        g = g.backbone(args.backbone, weight=args.by if args.backbone == "disparity" else None, **given)
    if min_weight is not None or args.max_weight is not None:
        g = g.filter_edges(min_weight, args.max_weight, args.by)
    if args.top_k is not None:
        g = g.top_k(args.top_k, args.by, args.mutual)
    return g
