"""`Database.suggest`: ranks the candidates, and counts the edges of the best where that is cheap."""

from __future__ import annotations

import heapq
import operator
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from ..._errors import MemoryLimitError, QueryError, SourceError, intercept_warnings
from ..queries import Queries
from . import wording
from .candidates import Candidate, candidates
from .repeats import Repeats
from .schema import Schema
from .sketches import Sketcher
from .suggestion import Suggestion
from .windows import Windows

_COUNTED_ROWS = 500_000  # the most that are read to count one graph's edges
_COUNTED_ROWS_IN_ALL = 1_500_000
_ROWS_PER_COUNT = 10_000  # what starting an extraction costs, in rows
_SAME_TABLE = 0.95  # of its score, a graph keeps this for each one above it on the same base
_SAME_NODES = 0.97  # and this for each one with the same nodes
_SAME_IDEA = 0.7  # and this for each that links the same things in the same way, from another table
_WEAK = 0.25  # the share of the best score below which a graph is not worth listing
_WINDOWS_TRIED = 8
_WINDOWS_PER_TABLE = 2


class Suggestions(Queries):
    """The part of `Database` that proposes graphs."""

    def suggest(self, limit: int = 20) -> list[Suggestion]:
        """Propose graphs that the tables hold, the most informative first.

        It follows foreign keys, up to four tables from a node to what it shares. Where a table declares none, they
        are inferred from the names of its columns and from its first rows. Cells that hold lists are split, and where
        memberships have times, a window in time is proposed too. A graph that nearly equals a better one is left
        out. No graph is expanded.

        Parameters
        ----------
        limit : int
            The most suggestions to return. There are fewer if the tables hold no more that are worth a look.

        Returns
        -------
        list of Suggestion
            The best comes first. Print one to see its rules, or pass it to `extract`.

        Examples
        --------
        >>> import graphgenpy as gg
        >>> db = gg.demo(0.01)
        >>> best = db.suggest()[0]
        >>> best.title
        'Authors who share a publication (in AuthorPub)'
        >>> db.extract(best).number_of_edges() == best.estimated_edges
        True
        """
        if operator.index(limit) < 0:
            raise ValueError(f"limit cannot be negative: {limit}")
        return suggest(self, Schema(self), limit)


def suggest(db: Queries, schema: Schema, limit: int) -> list[Suggestion]:
    """Shortlist by the estimates, drop what would warn, count the small graphs exactly, and rank again."""
    shortlist = _shortlist(db, schema, max(limit, 20))  # a shorter list is the start of the default one
    queries = _vetted(db, [wording.query(schema, candidate) for candidate in shortlist])
    described = {}
    budget = _COUNTED_ROWS_IN_ALL
    for candidate, query in zip(shortlist, queries, strict=True):
        if not query:
            continue
        rows = _rows_read(schema, candidate)
        if rows > min(_COUNTED_ROWS, budget):
            described[candidate] = _describe(schema, candidate, query, None)
            continue
        budget -= rows + _ROWS_PER_COUNT
        if suggestion := _counted(db, schema, candidate, query):
            described[candidate] = suggestion
    return [described[candidate] for candidate in islice(_varied(_without_weak(schema, described)), limit)]


def _shortlist(db: Queries, schema: Schema, wanted: int) -> list[Candidate]:
    """Return somewhat more than the wanted number of different graphs, the best first."""
    best = heapq.nlargest(50 * wanted, candidates(schema), key=lambda candidate: candidate.score)
    titled = {wording.title(schema, candidate): candidate for candidate in reversed(best)}
    pool = _without_weak(schema, (titled[title] for title in sorted(titled)), leniency=2)
    sketcher = Sketcher()
    repeats = Repeats(schema, sketcher)
    linking = (candidate for candidate in _varied(pool, repeats) if not repeats.links_things_to_themselves(candidate))
    different = list(islice(linking, wanted + wanted // 4))
    windows = Windows(db, schema, sketcher)
    timed: list[Candidate] = []
    for candidate in different[:_WINDOWS_TRIED]:
        has_room = sum(other.base == candidate.base for other in timed) < _WINDOWS_PER_TABLE
        if has_room and (narrowed := windows.narrowed(candidate)):
            timed.append(narrowed)
    return list(_varied(different + timed))


def _without_weak(schema: Schema, pool: Iterable[Candidate], leniency: float = 1) -> list[Candidate]:
    """Drop the graphs that say far less than the best one, except those that a table plainly stands for."""
    scores = {candidate: candidate.score for candidate in pool}
    least = _WEAK / leniency * max(scores.values(), default=0)
    return [c for c, score in scores.items() if score > 0 and (score >= least or _is_plain(schema, c))]


def _is_plain(schema: Schema, candidate: Candidate) -> bool:
    """Return whether a graph comes from one table that links things of one kind, or links two things and no more."""
    if len(candidate.tables) > 1 or candidate.window:
        return False
    references = schema.references[candidate.base]
    sample = schema.samples[candidate.base]
    counts = [sample.count(reference.columns) for reference in references]
    only_translates_ids = max(counts) == sample.size and min(counts) > sample.size / 2
    links_two = len(references) == 2 and not any(r.is_key or r.entity.attribute for r in references)
    return candidate.kind == "direct" or (links_two and not only_translates_ids)


def _varied(pool: Iterable[Candidate], repeats: Repeats | None = None) -> Iterator[Candidate]:
    """Yield the best in turn, so that one table does not fill the list. Skip any that repeats a better one."""
    scores = {candidate: candidate.score for candidate in pool}
    left = sorted(scores, key=scores.__getitem__, reverse=True)
    uses: Counter[object] = Counter()

    def worth(c: Candidate) -> float:
        return (
            scores[c]
            * _SAME_TABLE ** uses[c.base]
            * _SAME_NODES ** uses[c.source.entity]
            * _SAME_IDEA ** uses[_idea(c)]
        )

    while left:
        best = max(left, key=worth)
        if repeats:  # of the graphs that are nearly the same, the plainest stands for all
            same = [other for other in left if other is best or repeats.nearly_equal(best, other)]
            best = same[0]
            left = [other for other in left if other not in same]
        else:
            left.remove(best)
        uses.update([best.base, best.source.entity, _idea(best)])
        yield best


def _idea(candidate: Candidate) -> object:
    return candidate.kind, wording.role(candidate.source), wording.role(candidate.target), candidate.window is None


def _vetted(db: Queries, queries: list[str]) -> list[str]:
    """Return each query in a form that gives no warning, or else "". One that the database refuses spoils no other."""
    try:
        return list(db._call("sample.vet", {"queries": queries}) or ())
    except SourceError:
        return [""] if len(queries) == 1 else [_vetted(db, [query])[0] for query in queries]


def _counted(db: Queries, schema: Schema, candidate: Candidate, query: str) -> Suggestion | None:
    """Return a candidate as a suggestion with its exact size, unless rows beyond the sample make it warn or fail."""
    warnings: list[str] = []
    try:
        with intercept_warnings(warnings.append):
            nodes = _count(db, query, candidate)
    except MemoryLimitError:
        nodes = None  # the estimate stands
    except (QueryError, SourceError):
        return None
    return None if warnings else _describe(schema, candidate, query, nodes)


def _rows_read(schema: Schema, candidate: Candidate) -> int:
    ends = (candidate.source.entity.table, candidate.target.entity.table if candidate.kind == "bipartite" else None)
    return sum(schema.samples[table].rows for table in {*candidate.tables, *ends} if table)


def _count(db: Queries, query: str, candidate: Candidate) -> int:
    """Replace a candidate's estimates by counts on the condensed graph, and return its nodes, isolated ones too."""
    with db.extract(query, representation="cover", preprocess=False, progress=False) as g:
        candidate.edges = g.number_of_edges()
        candidate.nodes = max(int((g.degree().to_numpy() > 0).sum()), 1)
        return len(g)


def _describe(schema: Schema, candidate: Candidate, query: str, nodes: int | None) -> Suggestion:
    group = candidate.target.entity
    ends = [candidate.source]
    if candidate.kind == "bipartite":
        ends.append(candidate.target)
    listed = sum(schema.samples[end.entity.table].rows if end.entity.table else end.spread.distinct for end in ends)
    named = candidate.kind == "shared" and group.labels and len(group.key) == 1
    return Suggestion(
        title=wording.title(schema, candidate),
        query=query,
        kind=candidate.kind,
        estimated_nodes=round(listed) if nodes is None else nodes,
        estimated_edges=max(round(candidate.edges), 1),
        exact=nodes is not None,
        _group=wording.role_in_full(candidate.target) if candidate.kind == "shared" and len(group.key) < 2 else "",
        _group_names=wording.nodes_rule(schema, group, condition=", ID in $ids") if named else None,
    )
