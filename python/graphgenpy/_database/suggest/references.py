"""Entities and references, and those that one table's sample shows without a look at the other tables."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

from ..._native.names import name_columns
from . import names
from .samples import Columns, Sample

_LEAST_AGREEMENT = 0.9  # the share of their values on which two columns must agree, to stand for the same things
_NARROW = 4  # in a table of so few columns, any repeated integer may be an id


@dataclass(frozen=True)
class Entity:
    """A kind of thing: the rows of a table by one of its keys, or the values of a column that no table lists."""

    noun: str
    table: str | None = None
    key: Columns = ()
    labels: Columns = ()
    attribute: bool = False  # it describes things, as a city or a year does, and nothing calls it an id


@dataclass(frozen=True)
class Reference:
    """Says that some columns of a table hold an entity."""

    table: str
    columns: Columns
    entity: Entity
    declared: bool = False
    name_column: str | None = None  # one of this table that names the entity, if that has no table of its own

    @property
    def is_key(self) -> bool:
        """Whether the table's rows are the entity."""
        return (self.table, self.columns) == (self.entity.table, self.entity.key)

    @property
    def is_polymorphic(self) -> bool:
        """Whether one column says which table the id in the other belongs to."""
        return len(self.columns) == 2 and names.stem(self.columns[0]) == f"{names.stem(self.columns[1])} type"


def label_columns(sample: Sample, key: Columns, noun: str) -> Columns:
    """Return the columns that name a table's rows."""
    texts = [column for column in sample.columns if column not in key and sample.type(column) is str]
    labels = name_columns(texts, noun) or tuple(
        column for column in texts if names.squash(column) == names.squash(noun)
    )
    if not labels and key == ("column1",) and "column2" in texts:
        return ("column2",)
    # An order's customer_name does not tell one order from another.
    is_borrowed = len(labels) == 1 and names.named_thing(labels[0]) and 2 * sample.count(labels) < sample.size
    return () if is_borrowed else labels


def without_aliases(sample: Sample, references: list[Reference]) -> list[Reference]:
    """Leave out each column that only spells another one differently, as a product's code or name does its id."""
    kept: list[Reference] = []
    for reference in sorted(references, key=lambda r: (not r.entity.table, not names.is_id(r.columns[0]))):
        originals = (other for other in kept if _are_aliases(sample, reference.columns, other.columns))
        original = None if reference.entity.table else next(originals, None)
        if original is None:
            kept.append(reference)
        elif not (original.entity.table or original.name_column) and sample.type(reference.columns[0]) is str:
            name_column = next(iter(name_columns(reference.columns, original.entity.noun)), None)
            kept[kept.index(original)] = replace(original, name_column=name_column)
    places = {reference.columns: place for place, reference in enumerate(references)}
    return sorted(kept, key=lambda reference: places[reference.columns])


def _are_aliases(sample: Sample, a: Columns, b: Columns) -> bool:
    """Return whether two columns divide the rows into nearly the same groups. Unique columns do so by chance."""
    fewer, more = sorted((sample.count(a), sample.count(b)))
    return (
        _LEAST_AGREEMENT * more <= fewer <= sample.size / 2
        and _LEAST_AGREEMENT * sample.count(a + b) <= fewer <= sample.count(a + b) / _LEAST_AGREEMENT
    )


def polymorphic_references(sample: Sample, columns: list[str]) -> Iterator[Reference]:
    """Yield the pairs such as commentable_type and commentable_id. The id alone would mix several tables."""
    by_stem = {names.stem(column): column for column in columns}
    for column in filter(names.is_id, columns):
        table_column = by_stem.get(f"{names.stem(column)} type")
        if table_column and sample.count((table_column, column)) > sample.count((column,)):
            yield Reference(sample.name, (table_column, column), Entity(names.stem(column)))


def unlisted_references(sample: Sample, columns: list[str], own: Entity | None, known: int) -> Iterator[Reference]:
    """Yield the columns whose values are things that no table lists, such as userId where there are only ratings.

    The table has `known` references already. After two, a number is a quantity unless it is called an id.
    """
    table = sample.table
    prefix = names.common_prefix(table.columns)
    ends = {}
    for a, b in combinations(columns[:12], 2):
        if (noun := names.common_end(a, b)) and sample.type(a) is sample.type(b):
            ends[a] = ends[b] = noun
    narrow = len(table.columns) <= _NARROW
    for column in columns:
        if column in ends:
            yield Reference(table.name, (column,), Entity(ends[column]))
            continue
        if (own and column in own.labels) or names.is_measure(column) or names.is_time(column):
            continue
        period = names.is_period(column)
        if known >= 2 and sample.type(column) is int and not (period or names.is_id(column)):
            continue
        named = names.named_thing(column)
        thing = not period and bool(names.is_id(column) or named or (narrow and not (own and len(own.key) == 1)))
        spread = sample.spread((column,))
        repeats = spread.distinct < spread.rows * (1 if narrow else 0.9)
        if repeats and (thing or period or narrow or sample.type(column) is str):
            noun = (named or names.stem(column)).removeprefix(prefix)
            yield Reference(table.name, (column,), Entity(noun, attribute=not thing))
