"""What every tool is asked."""

from dataclasses import dataclass

from ..harness import Workload

ALPHA = 0.85
ROUNDS = 20

PAGERANK, COMPONENTS, BFS, WEIGHTED = "PageRank", "components", "BFS", "weighted PageRank"

LEAST_SHARED = 50
COSINE, THRESHOLD = "cosine PageRank", f"count >= {LEAST_SHARED}"


@dataclass(frozen=True)
class Case:
    """One task on one workload.

    The answer is an array in ascending order of id. BFS gives -1 for a node that it does not reach, and the threshold
    gives the sum of the weights that a node keeps.
    """

    workload: Workload
    task: str
    url: str | None  # None to start from data frames
    start: int | str  # of the search

    @property
    def source(self) -> str:
        if self.url is None:
            return "data frames"
        return "MariaDB" if self.url.startswith("mariadb:") else "PostgreSQL"

    @property
    def weighted(self) -> bool:
        return self.task == WEIGHTED

    @property
    def query(self) -> str:
        if self.task == THRESHOLD:
            return self.workload.query("count").replace("A != B", f"A != B, weight >= {LEAST_SHARED}")
        return self.workload.query({WEIGHTED: "count", COSINE: "cosine"}.get(self.task))
