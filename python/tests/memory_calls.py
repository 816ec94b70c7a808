"""A way to make each public call, for `memory_walk`, or else the reason why no limit is tried on it.

A call's key is its class and name, and then perhaps a word for the variant.
"""

import pickle
import sqlite3
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import cached_property
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

import graphgenpy as gg

SHARED = "Edges(A, B) :- member(A, C), member(B, C)."
FILTERED = "Edges(A, B) :- member(A, C), member(B, C), C >= 0."  # which DuckDB has to run
NAMED = """
    Nodes(A, name = N) :- person(A, N).
    Edges(A, B, weight = count(C)) :- member(A, C), member(B, C)."""


class Workload:
    """People with names, and ids of text, each in two clubs of about six. `g` is their graph."""

    def __init__(self, folder, size):
        folder.mkdir()
        self.folder, self.size = folder, size
        numbers = pa.array(np.arange(size) + 10**11).cast(pa.string())
        ids = pc.binary_join_element_wise("person", numbers, " ")
        clubs = np.concatenate([np.arange(size) // 6, size + np.random.default_rng(0).permutation(size) // 6])
        self.member = pa.table({"person": pa.concat_arrays([ids, ids]), "club": clubs})
        person = pa.table({"id": ids, "name": pc.binary_join_element_wise("Somebody called", numbers, " ")})
        self.db = gg.connect({"member": self.member, "person": person})
        self.ids = ids.to_pylist()
        self.node, self.neighbor = self.ids[:2]
        self.numbers = np.arange(size)
        self.by_id = dict.fromkeys(self.ids, 1.0)
        self._indexed = self.db.extract(NAMED)
        self._indexed.save(self.path("saved.ggraph"), groups=False)
        self._indexed.number_of_edges()
        self.g = self.limit = None

    def path(self, name):
        return self.folder / name

    def prepare(self, call):
        """Make the input that a call names, so that this is not measured."""
        for name in set(call.__code__.co_names) & set(vars(Workload)):
            getattr(self, name)

    def reset(self, limit, *, fresh):
        """Make `g` a graph with this limit and no edits. A fresh one has built no index either."""
        self.limit = limit
        self.g = self.limited(gg.load(self.path("saved.ggraph")) if fresh else self._indexed.copy())

    @property
    def labels(self):
        """A result that has fetched nothing yet."""
        return self.g and gg.NodeValues(self.g._table(), self.communities, "community")

    @cached_property
    def communities(self):
        return self.numbers // 50

    @cached_property
    def crowd(self):
        """A graph of few nodes, whose ids are numbers, and of twice as many edges as `g` has nodes."""
        nodes = self.size // 10
        rows = {"a": np.random.default_rng(0).integers(0, nodes, nodes), "c": self.numbers[:nodes] // 50}
        return gg.connect({"m": rows}).project("m", "a", "c", weight="newman")

    @cached_property
    def matching(self):
        """The same people in pairs, so that every edge is a bridge and every node is in the densest subgraph."""
        pairs = {"person": self.member["person"][: self.size], "pair": self.numbers // 2}
        return gg.connect({"m": pairs}).project("m", "person", "pair")

    @cached_property
    def star(self):
        """Node 0 with a quarter as many neighbours as `g` has nodes."""
        others = self.numbers[1 : self.size // 4]
        links = {"a": np.zeros_like(others), "b": others, "w": others / 2}
        return gg.connect({"e": links}).extract("Edges(A, B, weight = W) :- e(A, B, W).")

    @cached_property
    def saved(self):
        """`g` without a database to read its groups from."""
        return gg.load(self.path("saved.ggraph"))

    @cached_property
    def pairs(self):
        return list(zip(self.ids[::4], self.ids[1::4], strict=True))

    @cached_property
    def rows(self):
        """Many more memberships than `member` has, in numbers."""
        count = 8 * self.size
        people = np.random.default_rng(0).integers(0, self.size, count)
        return pa.table({"person": people, "club": np.arange(count) // 40})

    @cached_property
    def parquet(self):
        import pyarrow.parquet

        pyarrow.parquet.write_table(self.rows, self.path("member.parquet"))
        return self.path("member.parquet")

    @cached_property
    def csv(self):
        import pyarrow.csv

        pyarrow.csv.write_csv(self.rows, self.path("member.csv"))
        return self.path("member.csv")

    @cached_property
    def duckdb(self):
        import duckdb

        with duckdb.connect(self.path("member.duckdb")) as connection:
            connection.from_arrow(self.rows).create("member")
        return self.path("member.duckdb")

    @cached_property
    def sqlite(self):
        with closing(sqlite3.connect(self.path("member.sqlite"))) as connection, connection:
            connection.execute("CREATE TABLE member (person integer, club integer)")
            connection.execute(
                "WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n LIMIT :size) "
                "INSERT INTO member SELECT i * 7 % :size, i / 40 FROM n",
                {"size": self.size},
            )
        return self.path("member.sqlite")

    @cached_property
    def stored(self):
        db = gg.connect(self.sqlite)
        db.store(self.crowd, "kept")
        return db

    def limited(self, graph):
        graph.memory_limit = self.limit
        return graph

    def extract(self, source, query=SHARED, **options):
        with gg.connect(source) as db:
            return db.extract(query, memory_limit=self.limit, **options)


class Lowest(gg.VertexProgram):
    columns, gather = ("label", "other", "third"), "min"

    def compute(self, step):
        step.neighbors(step.row(step.params["node"]))


def drain(iterable):
    deque(iterable, 0)


def at_once(call):
    """Make a call in four threads, and raise the first refusal. No result is kept."""
    with ThreadPoolExecutor(4) as pool:
        drain(pool.map(lambda _: call() is None, range(4)))


def slow(call):
    """Mark a call that would run for long. It is stopped once it has had time to make its allocations."""
    call.seconds_per_node = 1e-6
    return call


def in_engine(calls):
    """Mark calls that are one job, which the engine charges from its arguments to its result."""
    for call in calls.values():
        call.in_engine = True
    return calls


EACH = "For member(_, K), K < 2. Edges(A, B) :- member(A, C), member(B, C), C > K."
LISTED = "Edges(A, B, weight = count(C)) :- member(A, C), member(B, C), C < $clubs."

EXTRACTIONS = {
    "Database.extract frame": lambda w: w.extract({"member": w.rows}),
    "Database.extract objects": lambda w: w.extract({"member": {"person": w.ids, "club": w.communities}}),
    "Database.extract filtered": lambda w: w.extract({"member": w.rows}, FILTERED),
    "Database.extract listed": lambda w: w.extract(
        {"member": w.rows}, LISTED, params={"clubs": w.size // 400}, postpone="none"
    ),
    "Database.extract parquet": lambda w: w.extract(w.parquet),
    "Database.extract csv": lambda w: w.extract(w.csv),
    "Database.extract duckdb": lambda w: w.extract(w.duckdb),
    "Database.extract sqlite": lambda w: w.extract(w.sqlite),
    "Database.extract properties": lambda w: w.db.extract(NAMED, memory_limit=w.limit),
    "Database.extract threads": lambda w: at_once(lambda: w.extract({"member": w.rows})),
    "Database.extract_each": lambda w: drain(gg.connect({"member": w.rows}).extract_each(EACH, memory_limit=w.limit)),
    "Database.project": lambda w: w.db.project("member", "person", "club", weight="jaccard", memory_limit=w.limit),
    "Database.store": lambda w: w.stored.store(w.limited(w.crowd), "again", replace=True),
    "Database.load": lambda w: w.stored.load("kept", memory_limit=w.limit),
}

JOBS = {
    "load": lambda w: gg.load(w.path("saved.ggraph"), memory_limit=w.limit),
    "Graph.save": lambda w: w.g.save(w.path("out.ggraph")),
    "Graph.write": slow(lambda w: w.g.write(w.path("out.csv"))),
    "Graph.write lines": slow(lambda w: w.g.write(w.path("out.json.gz"), "graphson-lines")),
    "Graph.neighbors": lambda w: drain(w.g.neighbors(w.node)),
    "Graph.successors": lambda w: drain(w.g.successors(w.node)),
    "Graph.predecessors": lambda w: drain(w.g.predecessors(w.node)),
    "Graph.has_edge": lambda w: w.g.has_edge(w.node, w.neighbor),
    "Graph.get_edge_data": lambda w: w.g.get_edge_data(w.node, w.neighbor),
    "Graph.number_of_edges": lambda w: w.g.number_of_edges(),
    "Graph.add_node": lambda w: (w.g.add_node("new", name="New"), w.g.stats()),
    "Graph.add_edge": lambda w: (w.g.add_edge(w.node, w.ids[-1], weight=2), w.g.stats()),
    "Graph.remove_node": lambda w: (w.g.remove_node(w.node), w.g.stats()),
    "Graph.remove_edge": lambda w: (w.g.remove_edge(w.node, w.neighbor), w.g.stats()),
    "Graph.subgraph": lambda w: w.g.subgraph(w.ids),
    "Graph.ego": lambda w: w.g.ego(w.node, 20),
    **{
        f"Graph.convert {name}": slow(lambda w, name=name: w.g.convert(name))
        for name in ("exp", "cover", "bitmap", "dedup1", "dedup2")
    },
    "Graph.filter_edges": lambda w: w.g.filter_edges(1),
    "Graph.top_k": lambda w: w.g.top_k(5, mutual=True),
    "Graph.backbone": lambda w: w.g.backbone(correction="bh"),
    "Graph.run plugin": slow(lambda w: w.g.run(gg.Plugin("label_propagation"))),
    "Graph.degree": lambda w: w.g.degree(weight="weight"),
    "Graph.in_degree": lambda w: w.g.in_degree(),
    "Graph.out_degree": lambda w: w.g.out_degree(),
    "Graph.pagerank": lambda w: w.g.pagerank(),
    "Graph.pagerank personal": lambda w: w.g.pagerank(personalization=w.by_id),
    "Graph.eigenvector_centrality": slow(lambda w: w.g.eigenvector_centrality()),
    "Graph.betweenness_centrality": slow(lambda w: w.g.betweenness_centrality()),
    "Graph.betweenness_centrality weighted": slow(lambda w: w.g.betweenness_centrality(weight="weight")),
    "Graph.closeness_centrality": slow(lambda w: w.g.closeness_centrality()),
    "Graph.harmonic_centrality": slow(lambda w: w.g.harmonic_centrality()),
    "Graph.eccentricity": slow(lambda w: w.g.eccentricity()),
    "Graph.diameter": slow(lambda w: w.g.diameter()),
    "Graph.articulation_points": lambda w: w.g.articulation_points(),
    "Graph.minimum_spanning_tree": slow(lambda w: w.g.minimum_spanning_tree()),
    "Graph.maximum_spanning_tree": slow(lambda w: w.g.maximum_spanning_tree()),
    "Graph.k_core": lambda w: w.g.k_core(3),
    "Graph.largest_component": lambda w: w.g.largest_component(),
    "Graph.leiden": slow(lambda w: w.g.leiden()),
    "Graph.katz_centrality": slow(lambda w: w.g.katz_centrality(0.01)),
    "Graph.hits": slow(lambda w: w.g.hits()),
    "Graph.transitivity": lambda w: w.g.transitivity(),
    "Graph.degree_assortativity": lambda w: w.g.degree_assortativity(),
    "Graph.attribute_assortativity": lambda w: w.g.attribute_assortativity("name"),
    "Graph.conductance": lambda w: w.g.conductance(w.ids[::2]),
    "Graph.size": lambda w: w.g.size("weight"),
    "Graph.add_nodes_from": lambda w: w.g.add_nodes_from(range(100)),
    "Graph.add_edges_from": lambda w: w.g.add_edges_from((w.node, other) for other in w.ids[:100]),
    "Graph.remove_nodes_from": lambda w: w.g.remove_nodes_from(w.ids[:100]),
    "Graph.remove_edges_from": lambda w: w.g.remove_edges_from((w.node, other) for other in w.ids[:100]),
    "Graph.triangles": lambda w: w.g.triangles(),
    "Graph.clustering": slow(lambda w: w.g.clustering("weight")),
    "Graph.core_number": lambda w: w.g.core_number(),
    "Graph.louvain": slow(lambda w: w.g.louvain()),
    "Graph.label_propagation": slow(lambda w: w.g.label_propagation()),
    "Graph.connected_components": lambda w: w.g.connected_components(),
    "Graph.strongly_connected_components": lambda w: w.g.strongly_connected_components(),
    "Graph.bfs": lambda w: w.g.bfs(w.node),
    "Graph.shortest_path_lengths": lambda w: w.g.shortest_path_lengths(w.node),
    "Graph.shortest_path": lambda w: w.g.shortest_path(w.node, w.ids[-1]),
    "Graph.similar": lambda w: w.g.similar(w.node),
    "Graph.recommend": lambda w: w.g.recommend(w.node),
    "NodeView.set": lambda w: w.g.nodes.set(community=w.labels, number=w.numbers),
    "NodeView.set mapping": lambda w: w.g.nodes.set(one=w.by_id),
    "NodeView.name": lambda w: w.g.nodes.name(w.node),
}

# These build something in Python, by an estimate that only a limit which is just enough puts to the test.
COPIES = {
    "Graph.__reduce__": lambda w: pickle.dumps(w.limited(w.saved)),
    "Graph.to_networkx": lambda w: w.limited(w.crowd.subgraph(range(w.size // 25))).to_networkx(),
    "Graph.to_networkx nodes": lambda w: w.g.to_networkx(),
    "Graph.to_igraph": lambda w: w.limited(w.crowd).to_igraph(),
    "Graph.to_pandas": lambda w: w.limited(w.crowd).to_pandas(),
    "Graph.to_pandas texts": lambda w: w.g.to_pandas(),
    "Graph.to_scipy": lambda w: w.g.to_scipy(),
    "Graph.to_scipy threads": lambda w: at_once(lambda: w.g.to_scipy(None)),
    "Graph.as_operator": lambda w: w.g.as_operator() @ w.numbers,
    "Graph.edges": lambda w: drain(islice(w.limited(w.crowd).edges(data="weight"), w.size // 2)),
    "Graph.__iter__": lambda w: drain(w.g),
    "Graph.draw": slow(lambda w: w.g.draw(color=w.labels)),
    "Graph.run program": lambda w: w.g.run(Lowest, params={"node": w.node}, max_supersteps=2),
    "Graph.bridges": lambda w: w.limited(w.matching).bridges(),
    "Graph.densest_subgraph": lambda w: w.limited(w.matching).densest_subgraph(1),
    "Graph.label_propagation ids": lambda w: w.limited(w.matching).label_propagation(
        max_iter=1, synchronous=True, relabel=False
    ),
    "Graph.modularity": lambda w: w.g.modularity(w.labels),
    "Graph.modularity mapping": lambda w: w.g.modularity(w.by_id),
    "Graph.describe": slow(lambda w: w.g.describe(w.labels, centrality=w.numbers)),
    "Graph.propagate": slow(lambda w: w.g.propagate(np.broadcast_to(1, (w.size, 8)))),
    "Graph.fastrp": slow(lambda w: w.g.fastrp(8)),
    "Graph.spectral_embedding": slow(lambda w: w.g.spectral_embedding(2)),
    "Graph.random_walks": slow(lambda w: w.g.random_walks(8)),
    "Graph.sample_neighbors": lambda w: w.g.sample_neighbors(w.ids[::20], [5, 3]),
    "Graph.link_scores": lambda w: w.g.link_scores(w.pairs),
    "Graph.adjacency": lambda w: next(w.limited(w.star).adjacency()),
    "Neighbors.keys": lambda w: w.limited(w.star)[0].keys(),
    "Neighbors.copy": lambda w: w.limited(w.star)[0].copy(),
    "Database.write_table": slow(
        lambda w: w.stored.write_table("t", {"a": w.labels, "b": w.labels}, True, memory_limit=w.limit)
    ),
    "NodeView.__call__": lambda w: drain(w.g.nodes(data=True)),
    "NodeView.to_pandas": lambda w: w.g.nodes.to_pandas(),
    "NodeValues.__getitem__": lambda w: w.labels[w.node],
    "NodeValues.items": lambda w: drain(w.labels.items()),
    "NodeValues.top": lambda w: w.labels.top(w.size, names=True),
    "NodeValues.to_pandas": lambda w: w.labels.to_pandas(),
    "NodeValues.__reduce__": lambda w: pickle.dumps(w.labels),
    "NodeValues.__repr__": lambda w: repr(w.labels),
}

CALLS = in_engine(EXTRACTIONS) | in_engine(JOBS) | COPIES

EXEMPT = {
    "it takes no memory that grows with the data": """
        connect csv split Database.close Graph.close Graph.copy Graph.has_node Graph.is_directed Graph.is_multigraph
        Graph.number_of_nodes Graph.order Graph.stats Graph.graph Graph.name NodeValues.to_numpy
        EdgeIterator.close EdgeProperties.copy NodeProperties.copy GraphGenerator.displayConfig""",
    "it is a view, and what is behind that is measured": """
        Graph.nodes Graph.adj Graph.succ Graph.pred Graph.in_edges Graph.out_edges Graph.nbunch_iter NodeValues.values
        NodeView.data EdgeView.data EdgeView.items Neighbors.items Neighbors.values""",
    "it has no memory_limit, and so only the default, which is a share of the free memory": """
        demo Database.explain Database.suggest Database.tables Graph.why GraphGenerator.generateGraph""",
    "it is a part of `Graph.run program`": """
        Superstep.aggregate Superstep.neighbors Superstep.row VertexProgram.compute""",
}
