"""Public data sets as workloads. They are used where a folder `shared/data` stands beside the checkout."""

from dataclasses import dataclass
from pathlib import Path

from .paths import ROOT
from .workloads import Workload

_DATA = ROOT.parent / "shared" / "data"


@dataclass(frozen=True)
class PublicData(Workload):
    """One file of memberships, with the names that the generated tables have."""

    file: Path = _DATA
    node: str = ""
    group: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return self.name

    def frames(self) -> dict:
        import pandas as pd

        rows = pd.read_csv(self.file)
        member = pd.DataFrame({"person_id": rows[self.node], "group_id": rows.groupby([*self.group]).ngroup()})
        return {"person": pd.DataFrame({"id": rows[self.node].unique()}), "member": member}


def public_data() -> list[PublicData]:
    """Return those that are present: films that one user rated, and players in one team in one year."""
    known = (
        PublicData("MovieLens", file=_DATA / "movielens" / "ratings.csv", node="movieId", group=("userId",)),
        PublicData("baseball", file=_DATA / "baseball" / "Salaries.csv", node="playerID", group=("yearID", "teamID")),
    )
    return [data for data in known if data.file.exists()]
