"""The things that a database is about, and the columns that refer to them: declared, or inferred where they are not."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, combinations, islice
from typing import Any
from uuid import UUID

from ..._native.names import name_columns
from ..base import DatabaseBase
from . import names
from .lists import find_lists, split_samples
from .references import Entity, Reference, label_columns, polymorphic_references, unlisted_references, without_aliases
from .samples import ROW, Columns, ListColumn, Sample, read_samples
from .tables import own_tables

_NAMED_OVERLAP = 0.7  # the share of a column's values that a key must hold, when the names agree
_UNNAMED_OVERLAP = 0.9  # and when only the values speak
_FEWEST_VALUES = 20  # for the values to speak
_PROBES = 200


class Schema:
    """A database's tables, with a sample of each and the references among them.

    `samples`, `ids` and `references` go by the name of a sample, so they take each column of lists as one more table.
    """

    def __init__(self, db: DatabaseBase) -> None:
        self._db = db
        tables = own_tables(db)
        self.samples = read_samples(db, tables)
        self.tables = {table.name: table for table in tables if table.name in self.samples or not table._parent}
        lists: dict[Sample, list[ListColumn]] = defaultdict(list)
        for sample, listed in find_lists(db, list(self.samples.values())):
            lists[sample].append(listed)
        self.ids = {name: list(_possible_ids(sample, lists.get(sample, []))) for name, sample in self.samples.items()}
        self._labels: dict[tuple[Sample, Columns], Columns] = {}
        self._own = {name: self._entity(s, key) for name, s in self.samples.items() if (key := self._key(s))}
        self._by_name: dict[str, list[Entity]] = defaultdict(list)
        for entity in sorted(self._own.values(), key=self._claim, reverse=True):
            for name in self._names_for(entity):
                self._by_name[name].append(entity)
        for entity in self._own.values():  # blog_post holds posts, unless another table has that name
            short_name = names.squash(entity.noun.partition(" ")[2])
            if short_name and len(entity.key) == 1:
                self._by_name[short_name].append(entity)
        self._distinctive = [entity for entity in self._own.values() if self._is_distinctive(entity)]
        self.references = {name: self._references(sample) for name, sample in self.samples.items()}
        for sample, columns in lists.items():
            for split in split_samples(db, sample, columns):
                self._add_list(sample, split)
        self._holders: dict[Entity, list[Reference]] = defaultdict(list)
        for reference in chain.from_iterable(self.references.values()):
            self._holders[reference.entity].append(reference)

    def links(self) -> Iterator[Reference]:
        """Yield the references from one table to another, with those declared by tables that have no rows."""
        for table in self.tables.values():
            for key in table.foreign_keys:
                if key.table in self.tables:
                    yield Reference(table.name, key.columns, Entity("", key.table, key.references), declared=True)
            yield from (
                r for r in self.references.get(table.name, ()) if r.entity.table and not (r.declared or r.is_key)
            )

    def population(self, entity: Entity) -> float:
        """Estimate how many things of a kind there are. Without a table, it is the most that one column has."""
        if entity.table:
            return self.samples[entity.table].rows
        return max(self.samples[r.table].spread(r.columns).distinct for r in self._holders[entity])

    def _key(self, sample: Sample) -> Columns:
        """Return the primary key, or else a column or a pair that is named like a key and is unique."""
        table = sample.table
        ids = self.ids[sample.table.name]
        if table.keys:
            return table.keys[0]
        if len(ids) > 1 and names.common_end(*ids[:2]):  # a list of edges
            return ()
        for column in ids:
            own = names.is_generic(column) or names.singular(table._path[-1]).startswith(names.stem(column))
            placed = column == table.columns[0] or (own and names.is_id(column))
            if placed and (own or sample.complete) and sample.is_unique((column,)):
                return (column,)
        parts = [column for column in ids if names.is_id(column) or names.is_period(column)]
        pairs = combinations(parts[:4], 2) if sample.complete else ()
        return next((pair for pair in pairs if sample.is_unique(pair)), ())

    def _entity(self, sample: Sample, key: Columns) -> Entity:
        table = sample.table
        noun = names.singular(table._path[-1])
        stem = names.stem(key[0])
        named_by_key = len(key) == 1 and not names.is_generic(key[0]) and (names.is_id(key[0]) or not table.keys)
        if named_by_key and not noun.startswith(stem):  # People(playerID) holds players
            noun = stem
        if (sample, key) not in self._labels:
            self._labels[sample, key] = label_columns(sample, key, noun)
        return Entity(noun, table.name, key, self._labels[sample, key])

    def _sample_of(self, entity: Entity) -> Sample:
        return self.samples[entity.table or ""]

    def _claim(self, entity: Entity) -> tuple[bool, bool, int]:
        """Of the tables that have the key movieId, `movies` is the one that the others refer to."""
        sample = self._sample_of(entity)
        return names.singular(sample.table._path[-1]) == entity.noun, bool(entity.labels), sample.rows

    def _names_for(self, entity: Entity) -> set[str]:
        """Return the squashed stems that a column referring to the entity would have."""
        if len(entity.key) > 1:
            return set()
        table = self._sample_of(entity).table._path[-1]
        key = entity.key[0]
        stems = {entity.noun, table, names.singular(table)} | (set() if names.is_generic(key) else {names.stem(key)})
        return {names.squash(stem) + ending for stem in stems for ending in ("", names.squash(key))}

    def _is_distinctive(self, entity: Entity) -> bool:
        """Return whether holding a column's values is evidence. A key of 1, 2, 3, ... holds any small numbers."""
        sample = self._sample_of(entity)
        if len(entity.key) > 1 or not sample.complete or sample.size < _FEWEST_VALUES:
            return False
        values = sample.values(entity.key)
        return not all(isinstance(v, int) for v in values) or _density(values, values) < 0.9

    def _references(self, sample: Sample) -> list[Reference]:
        table = sample.table
        own = self._own.get(sample.table.name)
        found = list(self._declared(sample))
        taken = {column for reference in found for column in reference.columns}
        free = [column for column in self.ids[table.name] if column not in taken]
        polymorphic = list(polymorphic_references(sample, free))
        free = [column for column in free if not any(column in reference.columns for reference in polymorphic)]
        if not table.foreign_keys:
            found += self._inferred(sample, free)
            taken = {reference.columns[0] for reference in found if len(reference.columns) == 1}
        if own and len(own.key) == 1 and own.key[0] not in taken:
            found.insert(0, Reference(table.name, own.key, own))
            taken.add(own.key[0])
        found += polymorphic
        rest = [column for column in free if column not in taken]
        return without_aliases(sample, [*found, *unlisted_references(sample, rest, own, len(found))])

    def _add_list(self, whole: Sample, split: Sample) -> None:
        """Take the sample of a list as a table that refers to its values first, and then to its row and the rest."""
        assert split.listed is not None
        column = split.listed.column
        if split.is_prose(column):
            return
        noun = names.stem(names.singular(column))
        listed = self._by_name.get(names.squash(noun), []) + self._distinctive
        values = next((e for e in listed if self._overlap_seen(split, (column,), e) >= _NAMED_OVERLAP), Entity(noun))
        references = self.references[whole.name]
        row = next((reference for reference in references if reference.is_key), None) or self._row_reference(whole)
        references = [row, *(reference for reference in references if reference.columns != row.columns)]
        self.samples[split.name] = split
        self.ids[split.name] = [column, *self.ids[whole.name]]
        self.references[split.name] = [
            Reference(split.name, (column,), values),
            *(replace(reference, table=split.name) for reference in references),
        ]

    def _row_reference(self, sample: Sample) -> Reference:
        """Return what stands for a row of a table without a key: an id or a name that is unique, or else its number."""
        noun = names.singular(sample.table._path[-1])
        ids = self.ids[sample.name]
        if "doi" in map(names.squash, ids):  # an export that is named for the catalogue it came from
            noun = "publication"
        for column in (*(c for c in ids if names.squash(c).endswith("id")), *name_columns(ids, noun)):
            if sample.complete and sample.is_unique((column,)):
                return Reference(sample.name, (column,), replace(self._entity(sample, (column,)), noun=noun))
        return Reference(sample.name, (ROW,), Entity(noun))

    def _declared(self, sample: Sample) -> Iterator[Reference]:
        for key in sample.table.foreign_keys:
            if parent := self.samples.get(key.table):
                spelled = {column.lower(): column for column in parent.columns}  # SQLite keeps what was typed
                columns = tuple(c if c in parent.columns else spelled.get(c.lower(), "") for c in key.references)
                if all(columns) and len(columns) == len(key.columns):
                    yield Reference(sample.table.name, key.columns, self._entity(parent, columns), declared=True)

    def _inferred(self, sample: Sample, columns: list[str]) -> Iterator[Reference]:
        name = sample.table.name
        for column in columns:
            if entity := self._by_its_name(sample, column) or self._by_its_values(sample, column):
                yield Reference(name, (column,), entity)
        for entity in self._own.values():
            composite = len(entity.key) > 1 and entity.table != name and set(entity.key) <= set(columns)
            if composite and not sample.is_unique(entity.key) and self._overlap(sample, entity.key, entity) >= 0.98:
                yield Reference(name, entity.key, entity)

    def _by_its_name(self, sample: Sample, column: str) -> Entity | None:
        """Try the whole stem, then without its first words: `home_team_id` refers to a team."""
        stem = names.stem(column).split()
        own = self._own.get(sample.table.name)
        if own and stem in (["parent"], ["manager"], ["reports", "to"], ["supervisor"]) and len(own.key) == 1:
            return own if self._overlap(sample, (column,), own) >= _NAMED_OVERLAP else None
        for start in range(len(stem)):
            for entity in self._by_name.get("".join(stem[start:]), ()):
                if entity == own and own.key == (column,):
                    return None
                if self._overlap(sample, (column,), entity) >= _NAMED_OVERLAP:
                    return entity
        if names.is_id(column) and names.is_person(" ".join(stem)):  # an author_id is a user, if there are no authors
            people = chain.from_iterable(self._by_name.get(noun, ()) for noun in ("user", "person"))
            return next((e for e in people if self._overlap(sample, (column,), e) >= _NAMED_OVERLAP), None)
        return None

    def _by_its_values(self, sample: Sample, column: str) -> Entity | None:
        if not self._distinctive or names.is_measure(column):
            return None
        values = sample.values((column,))
        if not _FEWEST_VALUES <= len(values) < sample.size:
            return None
        probes = [value for value in islice(sample.columns[column], 12) if value is not None]
        for entity in self._distinctive:
            keys = self._sample_of(entity).values(entity.key)
            if entity.table == sample.table.name or 2 * sum(value in keys for value in probes) < len(probes):
                continue
            missing = 1 - self._overlap(sample, (column,), entity)
            by_chance = 1 - _density(keys, values)
            if missing <= min(1 - _UNNAMED_OVERLAP, by_chance / 4) and by_chance * len(values) >= _FEWEST_VALUES:
                return entity
        return None

    def _overlap_seen(self, sample: Sample, columns: Columns, entity: Entity) -> float:
        """Return the share of the columns' distinct values that the sample of the entity's table has."""
        values = sample.values(columns)
        return len(values & self._sample_of(entity).values(entity.key)) / max(len(values), 1)

    def _overlap(self, sample: Sample, columns: Columns, entity: Entity) -> float:
        """Estimate the share of the columns' distinct values that the entity's table has."""
        parent = self._sample_of(entity)
        values = sample.values(columns)
        if not values or list(map(sample.type, columns)) != list(map(parent.type, entity.key)):
            return 0
        seen = self._overlap_seen(sample, columns, entity)
        if parent.complete or len(columns) > 1:
            return seen
        if seen * len(values) >= _FEWEST_VALUES and seen * parent.rows / parent.size >= _NAMED_OVERLAP:
            return min(seen * parent.rows / parent.size, 1)  # as many as so small a part of the table should hold
        child = {"table": sample.table._name, "column": columns[0], "rows": _PROBES}
        return float(self._db._call("sample.found", {**child, "parent": parent.table._name, "key": entity.key[0]}))


def _possible_ids(sample: Sample, lists: list[ListColumn]) -> Iterator[str]:
    listed = {found.column for found in lists}
    for column in sample.columns:
        if sample.type(column) in (int, str, UUID) and column not in listed and not sample.is_prose(column):
            yield column


def _density(keys: set[Any], values: set[Any]) -> float:
    """Return the chance that an integer in the range of most of the values is a key. It is 0 for other types."""
    if not all(isinstance(value, int) for value in values):
        return 0
    ordered = sorted(values)
    low = ordered[0]
    high = ordered[len(ordered) * 9 // 10]
    return float(sum(isinstance(key, int) and low <= key <= high for key in keys) / (high - low + 1))
