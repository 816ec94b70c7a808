"""Lists the graphs that a schema holds, estimates their sizes and scores them.

Every graph is built on the rows of one table, its base. From a row, a chain of references leads to exactly one thing,
so two chains make a relation that is no larger than the base. Its pairs are the edges of a direct or a bipartite
graph, or the memberships of a shared-neighbour graph.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, permutations
from typing import Literal

from . import names
from .references import Entity, Reference
from .samples import Columns, Spread
from .schema import Schema

GraphKind = Literal["direct", "bipartite", "shared"]

_MOST_TABLES = 4  # on the way from a node to a group
_MOST_CHAINS = 20  # from one base, shortest first
_FEW_GROUPS = 6  # to share one of fewer, such as one of two stores, says next to nothing
_ONE_TO_ONE = 0.9  # a step that leads to this many things for each that it starts from merges none to speak of


@dataclass(frozen=True)
class Chain:
    """References to follow from a row of the base, and how the base's rows spread over the things at the end."""

    steps: tuple[Reference, ...]
    spread: Spread

    @property
    def entity(self) -> Entity:
        return self.steps[-1].entity


@dataclass(frozen=True)
class Window:
    """Links two memberships only if their times are at most a width apart, or with two columns, if they overlap."""

    table: str
    columns: Columns
    held: type  # the type of the columns' values
    is_text: bool  # whether a query has to convert them to times
    is_open: bool  # whether some periods have no end yet
    width: str = ""  # as a query writes it
    seconds: int = 0


@dataclass(eq=False)
class Candidate:
    kind: GraphKind
    source: Chain  # to the nodes
    target: Chain  # to the other end, or to the groups
    pairs: float  # the distinct pairs of the two
    nodes: float  # that are in a pair
    edges: float
    population: float  # the things at the source's end, in a pair or not
    paths: float  # the edges, each as often as its ends share a group
    is_roundabout: bool = False  # whether it relates a list's values to something else than their own row
    window: Window | None = None
    unwindowed: Candidate | None = None  # the same graph without the window, which is listed first

    @property
    def base(self) -> str:
        return self.source.steps[0].table

    @property
    def tables(self) -> list[str]:
        return [self.base, *(step.table for chain in (self.source, self.target) for step in chain.steps[1:])]

    @property
    def node_entities(self) -> set[Entity]:
        return {self.source.entity} if self.kind == "shared" else {self.source.entity, self.target.entity}

    @property
    def weighted(self) -> bool:
        """Whether two nodes can share several groups."""
        return self.kind == "shared" and self.pairs > 1.05 * self.nodes and not self.source.steps[-1].is_key

    @property
    def score(self) -> float:
        """How much there is to learn from the graph, from 0 to 1."""
        if self.edges < 0.5:
            return 0
        coverage = math.pow(min(self.nodes / self.population, 1), 0.15)
        score = _size(self.nodes) * coverage * self._directness() * self._fill() * self._shape()
        return 0.8 * min(score, self.unwindowed.score) if self.unwindowed else score

    def _directness(self) -> float:
        """Each join costs a little. Passing a thing that has a name costs more: its own graph is the finer one."""
        ends = (self.source,) if self.kind == "shared" else (self.source, self.target)
        passed = sum(bool(step.entity.labels) for end in ends for step in end.steps[:-1])
        incidental = sum(names.is_incidental(step.columns[-1]) for step in self.source.steps + self.target.steps)
        vague = incidental + self.target.entity.attribute
        return 0.96 ** (len(self.tables) - 1) * 0.75 ** (passed + self.is_roundabout) * 0.45**vague

    def _fill(self) -> float:
        """Near 0 for a graph that is nearly empty or complete. Weights still tell a complete graph's edges apart."""
        possible = self.nodes * (self.nodes - 1) / 2
        if self.kind == "bipartite":
            possible = self.source.spread.distinct * self.target.spread.distinct
        density = min(self.edges / max(possible, 1), 1)
        floor = 0.75 * _size(self.target.spread.distinct, 0.25) if self.weighted else 0.05
        return min(2 * self.edges / self.nodes / 3, 1) * (floor + (1 - floor) * (1 - density**3))

    def _shape(self) -> float:
        """Separate cliques or stars say no more than GROUP BY does, and a bipartite graph restates its table."""
        narrower_end = _size(min(self.source.spread.distinct, self.target.spread.distinct), 0.5)
        if self.kind == "direct":
            return 1 if len(self.tables) == 1 else narrower_end
        if self.kind == "bipartite":
            return 0.6 * narrower_end * min(map(_appeal, self.node_entities))
        appeal = _appeal(self.source.entity) * (1 if names.is_person(self.source.entity.noun) else 0.9)
        if self.target.entity.table and not self.target.entity.labels and len(self.target.entity.key) == 1:
            appeal *= 0.9  # a shared film says more than a shared item of stock
        groups = self.target.spread.distinct
        variety = _size(groups, 0.2) * min(groups / _FEW_GROUPS, 1)
        return appeal * variety * (1 if self.weighted else 0.25)


def _appeal(entity: Entity) -> float:
    """Nodes that have names are best. The rows of a table without names mostly record events, as invoices do."""
    if entity.labels:
        return 1
    return 0.4 if entity.table and not names.is_person(entity.noun) else 0.8


def _size(count: float, importance: float = 1) -> float:
    """Rises to 1 at about 50 things. Fewer can be read as a list."""
    return math.pow(min(math.log(max(count, 1.5), 50), 1), 2 * importance)


def candidates(schema: Schema) -> Iterator[Candidate]:
    for base in schema.references:
        chains = list(islice(_chains(schema, base), _MOST_CHAINS))
        places = {id(chain): i for i, chain in enumerate(chains)}
        for source, target in permutations(chains, 2):
            if _can_pair(schema, source, target):
                forward = places[id(source)] < places[id(target)]
                is_list = schema.samples[base].listed is not None  # its rows come first: movies and their genres
                yield from _graphs(schema, source, target, forward != is_list)
        for target in _within_periods(schema, base):
            for source in chains:
                if _can_pair(schema, source, target):
                    yield from _graphs(schema, source, target, forward=False)


def _can_pair(schema: Schema, source: Chain, target: Chain) -> bool:
    a = source.steps[0].columns
    b = target.steps[0].columns
    listed = schema.samples[source.steps[0].table].listed
    if listed and listed.column not in a + b:  # the table itself has that graph
        return False
    if source.entity != target.entity and any(step.entity == source.entity for step in target.steps):
        return False  # followers do not share the city of whom they follow
    short = len(source.steps) + len(target.steps) - 1 <= _MOST_TABLES
    return short and set(a).isdisjoint(b) and _holds_ids(schema, source)


def _holds_ids(schema: Schema, chain: Chain) -> bool:
    """Return whether the things at the end of a chain can be nodes."""
    step = chain.steps[-1]
    return not step.entity.attribute and len(step.columns) == 1 and step.columns[0] in schema.ids[step.table]


def _chains(schema: Schema, base: str) -> Iterator[Chain]:
    """Yield the chains from a base, shortest first, and those that end in a mere attribute last.

    A chain does not end in a step that is one-to-one, such as that from a store to its address. It would give the graph
    of the shorter chain under a name that makes no sense.
    """
    sample = schema.samples[base]
    first = [Chain((r,), _bounded(schema, sample.spread(r.columns), r.entity)) for r in schema.references[base]]
    queue = deque((chain, True) for chain in first if chain.spread.rows and not chain.entity.attribute)
    while queue:
        chain, merges = queue.popleft()
        if merges:
            yield chain
        table = chain.entity.table
        visited = {schema.samples[step.table].table.name for step in chain.steps}
        if table is not None and table not in visited and len(chain.steps) < _MOST_TABLES - 1:
            for step in schema.references[table]:
                onward = step.entity.table != table and not set(step.columns) <= set(chain.entity.key)
                if onward and not step.entity.attribute and schema.samples[table].spread(step.columns).rows:
                    spread = _follow(schema, chain.spread, step)
                    followed = chain.spread.distinct * spread.rows / chain.spread.rows
                    queue.append((Chain((*chain.steps, step), spread), spread.distinct < _ONE_TO_ONE * followed))
    yield from (chain for chain in first if chain.spread.rows and chain.entity.attribute)


def _within_periods(schema: Schema, base: str) -> Iterator[Chain]:
    """Yield groups such as a team in one year, unless a key already stands for them."""
    sample = schema.samples[base]
    references = [] if sample.listed else schema.references[base]
    single = [r for r in references if len(r.columns) == 1 and not r.is_key]
    for period in (r for r in single if names.is_period(r.columns[0])):
        for group in (r for r in single if not r.entity.attribute and r != period):
            columns = group.columns + period.columns
            spread = sample.spread(columns)
            is_finer = sample.count(columns) > sample.count(group.columns)
            if is_finer and all(set(r.columns) != set(columns) for r in references):
                yield Chain((Reference(base, columns, Entity(f"{group.entity.noun} {period.entity.noun}")),), spread)


def _bounded(schema: Schema, spread: Spread, entity: Entity) -> Spread:
    most = schema.samples[entity.table].rows if entity.table else math.inf
    return Spread(spread.rows, min(spread.distinct, most), spread.squares)


def _follow(schema: Schema, spread: Spread, step: Reference) -> Spread:
    """Carry a spread along one more reference, as if the rows that were reached were a random part of their table."""
    sample = schema.samples[step.table]
    own = _bounded(schema, sample.spread(step.columns), step.entity)
    known = own.rows / sample.rows
    reached = min(spread.distinct / sample.rows, 1)
    collision = (own.squares - own.rows) / max(own.rows * (own.rows - 1), 1)
    return Spread(
        spread.rows * known,
        max(own.distinct * (1 - (1 - reached) ** (own.rows / own.distinct)), 1),
        spread.squares * known + (spread.rows**2 - spread.squares) * known**2 * collision,
    )


def expected_distinct(draws: float, choices: float) -> float:
    """Return how many different things come up in so many random draws among some choices."""
    return choices * -math.expm1(-draws / choices) if choices > 0 else 0


def _graphs(schema: Schema, source: Chain, target: Chain, forward: bool) -> Iterator[Candidate]:
    """Yield the graphs of one ordered pair of chains. Only the `forward` order of two yields their relation itself."""
    a = source.spread
    b = target.spread
    sample = schema.samples[source.steps[0].table]
    direct = len(source.steps) == len(target.steps) == 1
    if direct:
        pairs = sample.spread(source.steps[0].columns + target.steps[0].columns).distinct
    else:
        pairs = expected_distinct(a.rows * b.rows / sample.rows, a.distinct * b.distinct)
    population = schema.population(source.entity)
    ends = (source.steps, target.steps)
    roundabout = sample.listed is not None and (schema.references[sample.name][1],) not in ends
    keyed = source.steps[0].is_key or target.steps[0].is_key
    if forward and _holds_ids(schema, target):
        if source.entity != target.entity:
            if not keyed and pairs > 1.05 * max(a.distinct, b.distinct):
                nodes = a.distinct + b.distinct
                yield Candidate("bipartite", source, target, pairs, nodes, pairs, population, pairs, roundabout)
        elif direct or not keyed:
            nodes = max(a.distinct, b.distinct)
            yield Candidate("direct", source, target, pairs, nodes, pairs, population, pairs, roundabout)
    both = source.steps[0].columns + target.steps[0].columns
    one_member_each = direct and sample.count(both) == sample.count(target.steps[0].columns)
    if source.entity != target.entity and not target.steps[0].is_key and not one_member_each:
        paths = max(b.squares - b.rows, 0) * min(pairs / b.rows, 1) ** 2
        ordered = a.distinct * (a.distinct - 1)
        edges = min(paths, ordered) if source.steps[0].is_key else expected_distinct(paths, ordered)
        yield Candidate("shared", source, target, pairs, a.distinct, edges / 2, population, paths / 2, roundabout)
