"""The project's targets for speed and memory. Each is judged on a ratio of two measurements from the same run."""

from dataclasses import dataclass

from ..harness import Measurement, Report


@dataclass(frozen=True)
class Target:
    """A ratio and its limit. With `or_more` the ratio is a lower bound, because its numerator's job was stopped."""

    measure: str
    workload: str
    ratio: float | None
    at_least: float | None = None
    at_most: float | None = None
    or_more: bool = False

    @property
    def verdict(self) -> str:
        if self.ratio is None:
            return "not measured"
        if self.at_most is not None:
            return "met" if self.ratio <= self.at_most else "MISSED"
        if self.ratio >= self.at_least:
            return "met"
        return "undecided" if self.or_more else "MISSED"

    def row(self) -> list[str]:
        goal = f"at least {self.at_least:g}x" if self.at_most is None else f"at most {self.at_most:g}x"
        found = "" if self.ratio is None else f"{'over ' if self.or_more else ''}{self.ratio:.2f}x"
        return [self.measure, self.workload, goal, found, self.verdict]


def ratio(a: Measurement, b: Measurement, figure: str = "seconds") -> float | None:
    """Return a figure of one job over the same of another, if both finished."""
    if a.failure or b.failure:
        return None
    return (a.figures | vars(a))[figure] / (b.figures | vars(b))[figure]


def against_best(
    measure: str, workload: str, ours: Measurement, peers: dict[str, Measurement], figure: str, at_least: float
) -> Target:
    """Compare with the peer whose figure is lowest. If none finished, how far they got gives a lower bound."""
    finished = {name: run for name, run in peers.items() if not run.failure}
    candidates = finished or {name: run for name, run in peers.items() if run.seconds}
    if ours.failure or not candidates:
        return Target(measure, workload, None, at_least)
    best = min(candidates, key=lambda name: getattr(candidates[name], figure))
    found = getattr(candidates[best], figure) / getattr(ours, figure)
    return Target(
        measure if best in measure else f"{measure} ({best})", workload, found, at_least, or_more=not finished
    )


def report_targets(report: Report, targets: list[Target], full_size: bool) -> None:
    note = f"{sum(target.verdict == 'met' for target in targets)} of {len(targets)} are met."
    if not full_size:
        note += " They are set for scale 1; on smaller data, fixed costs hide the differences."
    report.table("Targets", ["Measure", "Workload", "Target", "Ratio", "Verdict"], map(Target.row, targets), note)
