"""From data frames to each node's ten nearest by cosine, against sparse_dot_topn; and to each backbone."""

import numpy as np

from .harness import Clock, Measurement, Options, Report, Workload, measure

K = 10
TARGETS = {"cast": 1.3, "ratings": 2, "venues": 3}  # how many times faster than sparse_dot_topn
MODELS = ("sdsm", "fixedrow", "disparity")
CORRECTIONS = ("none", "bonferroni", "holm", "bh")


def best_scores(matrix, width: int) -> np.ndarray:
    """Return the entries of each row of a sparse matrix, the highest first, padded with zeros."""
    lengths = np.diff(matrix.indptr)
    scores = np.zeros((len(lengths), width), np.float32)
    scores[np.arange(width) < lengths[:, None]] = matrix.data
    return -np.sort(-scores)


def our_nearest(clock: Clock, workload: Workload) -> np.ndarray:
    import graphgenpy as gg

    frames = workload.frames()
    with clock.lap("extract"):
        g = gg.connect(frames).extract(workload.query("cosine"))
    with clock.lap("thin"):
        nearest = g.top_k(K)
    return best_scores(nearest.to_scipy(), K)


def peer_nearest(clock: Clock, workload: Workload, threads: int) -> np.ndarray:
    """The peer gets the ids as row numbers, and single precision. Each row's highest score is with itself."""
    from scipy import sparse
    from sparse_dot_topn import sp_matmul_topn

    frames = workload.frames()
    with clock:
        people, groups = (frames["member"][column].to_numpy() - 1 for column in ("person_id", "group_id"))
        lengths = np.sqrt(np.bincount(people, minlength=len(frames["person"])), dtype=np.float32)
        unit_rows = sparse.csr_matrix((1 / lengths[people], (people, groups)), (len(lengths), groups.max() + 1))
        nearest = sp_matmul_topn(unit_rows, unit_rows.T.tocsr(), top_n=K + 1, n_threads=threads)
    return best_scores(nearest, K + 1)[:, 1:]


def backbone(clock: Clock, workload: Workload, model: str, correction: str) -> int:
    """Return how many edges are kept."""
    import graphgenpy as gg

    frames = workload.frames()
    with clock:
        g = gg.connect(frames).extract(workload.query("count"))
        return g.backbone(model, correction=None if correction == "none" else correction).number_of_edges()


def compare_nearest(report: Report, options: Options) -> None:
    rows = []
    for name in options.nearest_of:
        workload = options.workload(name)
        ours = measure(our_nearest, workload, limits=options.limits)
        peer = measure(peer_nearest, workload, options.threads, limits=options.limits)
        if not (ours.failure or peer.failure or np.allclose(ours.answer, peer.answer, rtol=1e-3, atol=0)):
            raise SystemExit(f"the scores differ on {name}, by up to {np.abs(ours.answer - peer.answer).max()}")
        report.progress(f"{name}: {ours} {ours.figures}, against {peer}")
        rows.append([name, ours, peer, _faster(ours, peer), f"{TARGETS[name]}x"])
    report.table(f"The {K} nearest by cosine", ["Workload", "GraphGen", "sparse_dot_topn", "Faster", "Target"], rows)


def _faster(ours: Measurement, peer: Measurement) -> str:
    if ours.failure:
        return "no"
    return f"{'over ' if peer.failure else ''}{peer.seconds / ours.seconds:.1f}x"


def time_backbones(report: Report, options: Options) -> None:
    workload, rows = options.workload(options.backbones_of), []
    for model in MODELS:
        for correction in options.corrections:
            run = measure(backbone, workload, model, correction, limits=options.limits)
            report.progress(f"{model}, {correction}: {run}")
            rows.append([model, correction, run, "" if run.failure else f"{run.answer:,}"])
    header = ["Model", "Correction", "Time and memory", "Edges kept"]
    report.table(f"Backbones of {workload.name} (target: 60 s, and 1 GB beside the edges kept)", header, rows)


PARTS = {"nearest": compare_nearest, "backbones": time_backbones}


def main() -> None:
    parser = Options.parser(__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS), help="(default: both)")
    parser.add_argument("--nearest-of", nargs="+", choices=TARGETS, default=list(TARGETS), help="(default: all)")
    parser.add_argument("--corrections", nargs="+", choices=CORRECTIONS, default=CORRECTIONS, help="(default: all)")
    parser.add_argument("--backbones-of", choices=[*TARGETS, "papers"], default="venues", help="(default: venues)")
    options = Options.parse(parser)
    if options.text_ids:
        parser.error("the peer here takes the ids as row numbers, so they must be integers")
    report = Report("thinning", options, ["sparse_dot_topn"])
    for part in options.parts:
        PARTS[part](report, options)


if __name__ == "__main__":
    main()
