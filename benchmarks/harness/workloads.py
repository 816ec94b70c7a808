"""A workload: one shape of data at one size, generated once and kept as Parquet files, and its query."""

import tempfile
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from . import shapes
from .paths import BUILD

WORKLOADS = ("courses", "papers", "orders", "cast", "ratings", "venues")
"""In order of how hard they are to expand at scale 1. There are also "events" and "crowds"."""


@dataclass(frozen=True)
class Workload:
    """Tables `person(id)` and `member(person_id, group_id)`.

    Instead of `member`, "orders" has `orders` and `lineitem`, and "events" has `event(person_id, group_id, at_second)`.
    """

    name: str
    scale: float = 1.0
    seed: int = 1
    text_ids: bool = False

    @property
    def label(self) -> str:
        return f"{self.name}-{self.scale:g}-{self.seed}{'-text' if self.text_ids else ''}"

    def query(self, weight: str | None = None) -> str:
        """Return the rules that link people who share a group, weighted by "count", "newman" and so on if asked."""
        head = f"A, B, weight = {weight}(G)" if weight else "A, B"
        body = "member(A, G), member(B, G)"
        if self.name == "orders":
            body = "orders(O1, A), lineitem(O1, G), orders(O2, B), lineitem(O2, G)"
        elif self.name == "events":
            body = "event(A, G, S), event(B, G, T), S - T <= 3600, T - S <= 3600"
        return f"Nodes(ID) :- person(ID).\nEdges({head}) :- {body}, A != B.\n"

    @property
    def members_sql(self) -> str:
        """The rows (person_id, group_id) that the graph is a projection of. Those of "orders" repeat."""
        if self.name == "orders":
            return "SELECT person_id, part_id AS group_id FROM orders JOIN lineitem ON order_id = orders.id"
        return "SELECT person_id, group_id FROM member"

    def tables(self) -> shapes.Tables:
        return getattr(shapes, self.name)(self.scale, np.random.default_rng(self.seed))

    def folder(self) -> Path:
        """Return a folder with a Parquet file per table, which `gg.connect` opens as it is."""
        generator = zlib.crc32(Path(shapes.__file__).read_bytes())  # so that a changed shape is generated again
        folder = BUILD / "workloads" / f"{self.label}-{generator:08x}"
        if not folder.exists():
            folder.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
                self._write(Path(scratch, "tables")).rename(folder)
        return folder

    def files(self) -> dict[str, Path]:
        return {file.stem: file for file in sorted(self.folder().glob("*.parquet"))}

    def frames(self) -> dict:
        """Return each table as a pandas data frame."""
        import pandas as pd
        import pyarrow as pa

        frames = {table: pd.read_parquet(file) for table, file in self.files().items()}
        pa.default_memory_pool().release_unused()  # or what reading has left behind would count as the tool's memory
        return frames

    def rows(self) -> int:
        """Return the rows of the largest table."""
        import pyarrow.parquet as pq

        return max(pq.read_metadata(file).num_rows for file in self.files().values())

    def some_member(self) -> int | str:
        """Return a person who is in a group, for a search to start from."""
        import pyarrow.parquet as pq

        file = pq.ParquetFile(self.files()[{"orders": "orders", "events": "event"}.get(self.name, "member")])
        return next(file.iter_batches(1, columns=["person_id"]))[0][0].as_py()

    def _write(self, folder: Path) -> Path:
        import pyarrow as pa
        import pyarrow.parquet as pq

        folder.mkdir()
        for table, columns in self.tables().items():
            if self.text_ids:
                columns = {name: _as_text(ids) if name.endswith("id") else ids for name, ids in columns.items()}
            pq.write_table(pa.table(columns), folder / f"{table}.parquet", use_dictionary=False)
        return folder


@dataclass(frozen=True)
class Drawn(Workload):
    """Groups that draw their members at random: see `shapes.drawn_at_random`. The scale has no effect."""

    people: int = 4
    groups: int = 2
    size: int = 2
    skew: int = 1

    @property
    def label(self) -> str:
        return f"{self.name}-{self.people}-{self.groups}-{self.size}-{self.skew}-{self.seed}"

    def tables(self) -> shapes.Tables:
        return shapes.drawn_at_random(np.random.default_rng(self.seed), self.people, self.groups, self.size, self.skew)


def _as_text(ids: np.ndarray):
    import pyarrow as pa
    import pyarrow.compute as pc

    return pc.binary_join_element_wise("key", pa.array(ids).cast(pa.string()), "-")
