"""From data frames to the input of machine learning: features, embeddings, walks, samples and link scores."""

import itertools
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from .harness import Clock, Measurement, Options, Report, Workload, measure, show_seconds

FEATURES = 64
HOPS, MORE_HOPS = 2, 6
DIMENSIONS = 16  # of the spectral embedding
WALK_LENGTH = 80
BATCH, FANOUTS = 1024, (10, 10)
PAIRS = 100_000
COMPARED_ROWS = slice(None, None, 997)


def our_graph(frames: dict, workload: Workload):
    import graphgenpy as gg

    return gg.connect(frames).extract(workload.query(), progress=False)


def memberships(frames: dict) -> tuple[np.ndarray, np.ndarray]:
    """Return the person and the group of each membership. The peers get the ids as row numbers."""
    people, groups = (frames["member"][column].to_numpy() - 1 for column in ("person_id", "group_id"))
    return people, groups


def features_for(frames: dict) -> np.ndarray:
    return np.random.default_rng(0).standard_normal((len(frames["person"]), FEATURES))


def our_hops(clock: Clock, workload: Workload) -> np.ndarray:
    frames = workload.frames()
    x = features_for(frames)
    with clock:
        return our_graph(frames, workload).propagate(x, HOPS)[COMPARED_ROWS]


def scipy_hops(clock: Clock, workload: Workload) -> np.ndarray:
    """The product is over booleans, and its diagonal stays, because removing it is a copy."""
    from scipy import sparse

    frames = workload.frames()
    x = features_for(frames)
    with clock.lap("expand"):
        people, groups = memberships(frames)
        b = sparse.csr_array((np.ones(len(people), bool), (people, groups)), (len(x), groups.max() + 1))
        a = b @ b.T
        a.data = np.ones(a.nnz)
        has_diagonal = (np.diff(b.indptr) > 0)[:, None]
    with clock.lap("hops"):
        for _ in range(HOPS):
            sums = a @ x
            x = np.subtract(sums, x, out=sums, where=has_diagonal)
    return x[COMPARED_ROWS]


def graphblas_hops(clock: Clock, workload: Workload) -> np.ndarray:
    """The product stores no values. Each hop adds to a full matrix in place, which starts as minus the diagonal."""
    from graphblas import Matrix, binary, semiring

    Matrix(bool, 1, 1)  # starts the library
    frames = workload.frames()
    x = features_for(frames)
    with clock.lap("expand"):
        people, groups = memberships(frames)
        b = Matrix.from_coo(people, groups, True, nrows=len(x), ncols=int(groups.max()) + 1)
        a = b.mxm(b.T, semiring.any_pair[bool]).new()
        minus_diagonal = np.where(np.bincount(people, minlength=len(x)) > 0, -1.0, 0.0)[:, None]
    with clock.lap("hops"):
        for _ in range(HOPS):
            sums = Matrix.ss.import_fullr(minus_diagonal * x, take_ownership=True)
            sums(binary.plus) << a.mxm(Matrix.ss.import_fullr(x, take_ownership=True), semiring.plus_second[float])
            x = sums.ss.unpack("fullr")["values"]
    return x[COMPARED_ROWS]


def column_costs(clock: Clock, workload: Workload) -> None:
    """Time calls from Python for one column and for all, with few hops and with more, and keep the best of each."""
    frames = workload.frames()
    g, x = our_graph(frames, workload), features_for(frames)
    kinds = {"alone": x[:, :1].copy(), "together": x}
    g.propagate(kinds["alone"])
    with clock:
        for _, (name, features), hops in itertools.product(range(3), kinds.items(), (HOPS, MORE_HOPS)):
            began = time.perf_counter()
            g.propagate(features, hops)
            seconds = (time.perf_counter() - began) / features.shape[1]
            clock.figures[f"{name} {hops}"] = min(seconds, clock.figures.get(f"{name} {hops}", seconds))


def our_fastrp(clock: Clock, workload: Workload) -> None:
    frames = workload.frames()
    with clock:
        our_graph(frames, workload).fastrp(FEATURES)


def our_steps(clock: Clock, workload: Workload) -> int:
    """Return how many steps the walks have taken."""
    frames = workload.frames()
    with clock:
        walks = our_graph(frames, workload).random_walks(WALK_LENGTH)
    return int(np.count_nonzero(walks[:, 1:] >= 0))


def chosen_nodes(frames: dict) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows of a batch of different people, and of some pairs. All are in some group."""
    rng, people = np.random.default_rng(0), np.unique(memberships(frames)[0])
    return rng.permutation(people)[:BATCH], rng.choice(people, (PAIRS, 2))


# Each takes the graph, and the rows that `chosen_nodes` gives. An id is its row plus 1.
OURS: dict[str, Callable] = {
    "spectral_embedding": lambda g, _batch, _pairs: g.spectral_embedding(DIMENSIONS, regularization=1).shape,
    "random_walks": lambda g, _batch, _pairs: g.random_walks(WALK_LENGTH).shape,
    "sample_neighbors": lambda g, batch, _pairs: g.sample_neighbors(batch + 1, FANOUTS),
    "link_scores": lambda g, _batch, pairs: g.link_scores(pairs + 1, "jaccard"),
    "recommend": lambda g, batch, _pairs: [score for _, score in g.recommend(batch[0] + 1, measure="adamic_adar")],
}


def our_task(clock: Clock, workload: Workload, task: str) -> object:
    frames = workload.frames()
    batch, pairs = chosen_nodes(frames)
    with clock:
        return OURS[task](our_graph(frames, workload), batch, pairs)


def igraph_tasks(clock: Clock, workload: Workload) -> dict[str, object]:
    """Project once, and time igraph's version of each task that it has. Return the answers that can be compared."""
    import igraph

    frames = workload.frames()
    batch, pairs = chosen_nodes(frames)
    n, pair_list = len(frames["person"]), pairs.tolist()
    with clock.lap("project"):
        people, groups = memberships(frames)
        group_count = int(groups.max()) + 1
        both = igraph.Graph(n + group_count, np.column_stack([people, groups + n]).astype(np.int64))
        g = both.bipartite_projection([False] * n + [True] * group_count, multiplicity=False, which=0)
    with clock.lap("random_walks"):
        g.random_walk(int(batch[0]), len(np.unique(people)) * (WALK_LENGTH - 1) // 10)
    clock.figures["random_walks"] *= 10
    with clock.lap("link_scores"):
        jaccard = g.similarity_jaccard(pairs=pair_list, loops=False)
    with clock.lap("recommend"):
        v = int(batch[0])
        scores = np.array(g.similarity_inverse_log_weighted([v])[0])
        scores[[v, *g.neighbors(v)]] = 0
        best = -np.sort(-scores[scores > 0])[:10]
    return {"link_scores": jaccard, "recommend": best}


def verdict(is_met: bool, *runs: Measurement) -> str:
    return "met" if is_met and not any(run.failure for run in runs) else "missed"


def compare_hops(report: Report, options: Options) -> None:
    workload = options.workload("cast")
    ours, rows = measure(our_hops, workload, limits=options.limits), []
    for name, job in {"GraphBLAS": graphblas_hops, "SciPy": scipy_hops}.items():
        peer = measure(job, workload, limits=options.limits)
        if not (ours.failure or peer.failure or np.allclose(ours.answer, peer.answer, rtol=1e-9, atol=1e-6)):
            raise SystemExit(f"{name} differs by up to {np.abs(ours.answer - peer.answer).max()}")
        report.progress(f"{ours}, against {name}: {peer} {peer.figures}")
        ratio = peer.seconds / ours.seconds
        faster = f"{'over ' if peer.failure else ''}{ratio:.1f}x"
        rows.append([name, peer, ours, faster, f"5x: {verdict(ratio >= 5, ours)}"])
    header = ["Peer", "Its time and memory", "GraphGen", "Faster", "Target"]
    report.table(f"{HOPS} hops of {FEATURES} features on cast", header, rows)


def compare_columns(report: Report, options: Options) -> None:
    run = measure(column_costs, options.workload("cast"), limits=options.limits)
    if run.failure:
        raise SystemExit(f"timing the columns: {run}")
    few, more = ([run.figures[f"{name} {hops}"] for name in ("alone", "together")] for hops in (HOPS, MORE_HOPS))
    costs = {
        f"A call for {HOPS} hops, with its new array and its copies": np.divide(few, HOPS),
        "Each further hop": np.subtract(more, few) / (MORE_HOPS - HOPS),
    }
    rows = []
    for name, (alone, together) in costs.items():
        target = f"0.25: {verdict(together <= alone / 4)}"
        rows.append([name, show_seconds(alone), show_seconds(together), f"{together / alone:.2f}", target])
    report.table("One hop of one column on cast", ["In", "Alone", f"Among {FEATURES}", "Share", "Target"], rows)


def time_venues(report: Report, options: Options) -> None:
    workload = options.workload("venues")
    fastrp, walks = (measure(job, workload, limits=options.limits) for job in (our_fastrp, our_steps))
    rate = 0 if walks.failure else walks.answer / walks.seconds / 1e6
    rows = [
        [f"FastRP, {FEATURES} dimensions", fastrp, "", f"60 s: {verdict(fastrp.seconds < 60, fastrp)}"],
        [f"Walks of {WALK_LENGTH} from each node", walks, f"{rate:.1f} million", f"5 million: {verdict(rate >= 5)}"],
    ]
    report.table("On venues", ["Task", "Time and memory", "Steps a second", "Target"], rows)


def compare_igraph(report: Report, options: Options) -> None:
    workload, rows = options.workload("cast", 0.25), []
    peer = measure(igraph_tasks, workload, limits=replace(options.limits, seconds=len(OURS) * options.time_limit))
    if peer.failure:
        raise SystemExit(f"igraph: {peer}")
    for task in OURS:
        ours = measure(our_task, workload, task, limits=options.limits)
        if task in peer.answer and not (ours.failure or np.allclose(ours.answer, peer.answer[task])):
            raise SystemExit(f"igraph's {task} differs")
        report.progress(f"{task}: {ours}")
        if task in peer.figures:
            seconds = peer.figures["project"] + peer.figures[task]
            target = f"1x: {verdict(ours.seconds < seconds, ours)}"
            rows.append([task, ours, show_seconds(seconds), f"{seconds / ours.seconds:.1f}x", target])
        else:
            rows.append([task, ours, "has none", "", ""])
    note = (
        f"igraph's projection takes {show_seconds(peer.figures['project'])} of each of its times. It takes one walk "
        "at a call, so its time is ten times that of one long walk with a tenth of the steps."
    )
    header = ["Task", "GraphGen", "igraph", "Faster", "Target"]
    report.table(f"Beside igraph, on cast at scale {workload.scale:g}", header, rows, note)


PARTS = {"hops": compare_hops, "columns": compare_columns, "venues": time_venues, "igraph": compare_igraph}


def main() -> None:
    parser = Options.parser(__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS), help="(default: all)")
    options = Options.parse(parser)
    if options.text_ids:
        parser.error("the peers here take the ids as row numbers, so they must be integers")
    report = Report("learning", options, ["python-graphblas", "scipy", "igraph"])
    for part in options.parts:
        PARTS[part](report, options)


if __name__ == "__main__":
    main()
