"""Arrays of a megabyte or more cross to and from the native library outside the messages."""

import gc
import pickle

import numpy as np
import pytest
from interrupts import settled_usage

import graphgenpy as gg

NODES = 300_000


@pytest.fixture(scope="module")
def pairs():
    """Node 2i is joined to node 2i + 1."""
    return gg.connect({"m": {"a": np.arange(NODES), "c": np.arange(NODES) // 2}}).project("m", "a", "c")


def test_a_result_outlives_its_graph_and_is_then_freed(pairs):
    pickled = pickle.dumps(pairs)  # which reads the groups, and keeps them
    before = settled_usage()["handles"]
    with pickle.loads(pickled) as g:
        labels = g.connected_components().to_numpy()[::2]
    settled_usage()
    assert labels.dtype == np.int64
    assert len(np.unique(labels)) == NODES // 2
    with pytest.raises(ValueError, match="WRITEABLE"):
        labels.flags.writeable = True
    del labels
    gc.collect()
    assert settled_usage()["handles"] == before


def test_arguments_items_and_answers(pairs):
    x = np.arange(2.0 * NODES)[::2]
    swapped = x.reshape(-1, 2)[:, ::-1].ravel()
    assert np.array_equal(pairs.as_operator() @ x, swapped)
    assert np.array_equal(pairs.to_scipy() @ x, swapped)
    assert pairs.modularity(pairs.connected_components()) == pytest.approx(1 - 2 / NODES)

    class Swap(gg.VertexProgram):
        gather = "sum"

        def compute(self, step):
            step.values["value"] = step.gathered if step.number else x

    assert np.array_equal(pairs.run(Swap, max_supersteps=2)["value"].to_numpy(), swapped)


def test_the_highest_values_are_found_a_part_at_a_time(pairs):
    values = np.random.default_rng(0).integers(0, 50_000, NODES).astype(float)
    values[::7] = np.nan
    ranked = gg.NodeValues(pairs._table(), values, "score")
    for k in (0, 20, 140_000, NODES + 1):
        assert [node for node, _ in ranked.top(k)] == np.argsort(-values, kind="stable")[:k].tolist()


def test_text_ids_are_looked_up_without_a_dict_that_does_not_fit():
    ids = [f"node {i}" for i in range(100_000)]
    g = gg.connect({"m": {"a": ids, "c": np.arange(100_000) // 2}}).project("m", "a", "c")
    g.memory_limit = "5MB"
    degrees = g.degree()
    assert (degrees["node 7"], degrees.get("nobody"), degrees.get(7)) == (1, None, None)
    assert list(degrees) == sorted(ids)
