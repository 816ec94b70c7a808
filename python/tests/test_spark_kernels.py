"""What runs on Spark's executors, against sets and NetworkX. These tests need no Java."""

import itertools
import math
import operator
import random

import networkx as nx
import pyarrow as pa
import pytest

_kernels = pytest.importorskip("graphgenpy.spark._kernels", reason="the Spark tests were skipped: pyspark is missing")
_float_runs = pytest.importorskip("graphgenpy.spark._float_runs")


def member_batches(groups):
    """The rows of each group in turn, cut into batches at places that ignore the groups."""
    rows = [
        {"group": g, "node": node, "side": side, "earlier": [h for h in range(g) if node in groups[h][side - 1]]}
        for g, sides in enumerate(groups)
        for side in (_kernels.SOURCE, _kernels.TARGET)
        for node in sides[side - 1]
    ]
    numbers = [(name, pa.int64()) for name in ("group", "node", "side")]
    schema = pa.schema([*numbers, ("earlier", pa.list_(pa.int64()))])
    return pa.Table.from_pylist(rows, schema).to_batches(max_chunksize=7)


@pytest.mark.parametrize("seed", range(40))
def test_bitmaps_hold_each_arc_once(seed, monkeypatch):
    monkeypatch.setattr(_kernels, "SLAB_BITS", 50)
    monkeypatch.setattr(_kernels, "_BATCH_BYTES", 300)
    rng, nodes, loops = random.Random(seed), range(40), seed % 2 == 0
    groups = [[rng.sample(nodes, rng.randint(2, 30)) for _ in range(2)] for _ in range(rng.randint(1, 8))]
    arcs = {(u, v) for sides in groups for u, v in itertools.product(*sides) if loops or u != v}
    rows = pa.Table.from_batches(_kernels.build_bitmaps(member_batches(groups), loops=loops))
    rows = rows.append_column("block", [[0] * len(rows)])
    for backwards, pairs in (False, arcs), (True, {(v, u) for u, v in arcs}):
        block = _kernels.pack_block(rows, backwards=backwards)
        senders = block["senders"][0].as_py()[::-1]
        messages = pa.table({"node": senders, "value": [2.0**u for u in senders]})  # a sum names its terms
        sums = dict(zip(*_kernels.sum_block(messages, block).to_pydict().values(), strict=True))
        assert [sums.get(v, 0) for v in nodes] == [sum(2**u for u in nodes if (u, v) in pairs) for v in nodes]


@pytest.mark.parametrize("seed", range(20))
def test_roots_name_the_components(seed):
    shape = nx.path_graph(300) if seed % 2 else nx.gnm_random_graph(300, 10 * seed + 1, seed)
    names = random.Random(seed).sample(range(-1000, 1000), 300)
    links = [(names[u], names[v]) for u, v in shape.edges]
    table = pa.Table.from_pylist([{"src": u, "dst": v} for u, v in links])
    (roots,) = _kernels.find_roots(table.to_batches(max_chunksize=50))
    expected = {node: min(nodes) for nodes in nx.connected_components(nx.Graph(links)) for node in nodes}
    assert dict(zip(*roots.to_pydict().values(), strict=True)) == expected


@pytest.mark.parametrize("backward", [False, True])
@pytest.mark.parametrize("op", ["<", "<=", ">", ">="])
@pytest.mark.parametrize("limit", [0.3, -0.1, 0.0, 1e308, math.inf])
def test_runs_of_floats_hold_exactly_the_targets_that_meet_a_bound(limit, op, backward):
    def place(x):
        return (1, 0) if math.isnan(x) else (0, x)

    floats = [math.nan, math.inf, -math.inf, -0.0, 5e-324, 1e-17, 1.7e308, -1.7e308, *(k / 10 for k in range(-4, 5))]
    bound = {"source": 0, "op": op, "limit": limit, "backward": backward}
    rows = pa.record_batch({"row": range(len(floats)), "v0": floats})
    runs = pa.Table.from_batches(_float_runs.add_runs([rows], [bound])).to_pylist()
    ends = [run[end] for run in runs for end in ("low", "high")]
    targets = floats + [math.nextafter(end, way) for end in ends for way in (-math.inf, math.inf)] + ends
    compare = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}[op]
    for (row, s), t in itertools.product(enumerate(floats), set(targets)):
        found = sum(run["row"] == row and place(run["low"]) <= place(t) <= place(run["high"]) for run in runs)
        assert found == compare(place(s - t if backward else t - s), place(limit)), (s, t)
