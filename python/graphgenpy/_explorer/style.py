"""The colour and the size of each node that is drawn, and the legend that explains them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

from .._drawing import styling
from .._drawing.overview import text
from .._drawing.styling import Scale
from .columns import Column
from .view import View

_RADII = (8.0, 24.0)
_PLAIN_RADIUS = 13.0
_MISSING_RADIUS = 5.0


def style(view: View, rows: list[int], colour: str, size: str, kept: Sequence[str]) -> dict[str, object]:
    """Style the nodes in the given rows by two columns. An empty key makes them all alike."""
    colours = (
        _colours(view, rows, view.column(colour), kept) if colour else {"colours": styling.PALETTE[:1] * len(rows)}
    )
    sizes = _sizes(view, rows, view.column(size)) if size else {"radii": [_PLAIN_RADIUS] * len(rows)}
    return {**colours, **sizes}


def _colours(view: View, rows: list[int], column: Column, kept: Sequence[str]) -> dict[str, Any]:
    values = view.values(column, rows)
    scale = Scale.of(values) if column.graded else None
    if scale is not None:
        positions = [scale.position(value) for value in values]
        legend = _range(column, values, scale) | {"stops": styling.GRADIENT, "missing": positions.count(None)}
        return {"colours": list(map(styling.shade, positions)), "gradient": legend}
    categories = [None if value is None else text(value) for value in values]
    if column.key == "community":  # or every node without an edge would be a community, and take up a colour
        categories = [category if view.degrees[row] else None for row, category in zip(rows, categories, strict=True)]
    colour_of = styling.assign_colours(categories, kept)
    drawn = Counter(categories)
    entries = [
        {"value": category, "colour": colour, "drawn": drawn[category]}
        for category, colour in [*colour_of.items(), (None, styling.MISSING_COLOUR)]
        if drawn[category]
    ]
    return {
        "colours": [styling.MISSING_COLOUR if category is None else colour_of[category] for category in categories],
        "categories": {"key": column.key, "title": column.title, "entries": entries, "of": categories},
    }


def _sizes(view: View, rows: list[int], column: Column) -> dict[str, Any]:
    if not column.numeric:
        raise ValueError(f"size needs a number per node, and {column.title} is not one")
    values = view.values(column, rows)
    scale = Scale.of(values, linear=True)
    if scale is None:
        return {"radii": [_PLAIN_RADIUS] * len(rows)}
    least, most = _RADII
    positions = map(scale.position, values)
    radii = [_MISSING_RADIUS if p is None else least + (most - least) * math.sqrt(p) for p in positions]
    return {"radii": radii, "sizes": _range(column, values, scale)}


def _range(column: Column, values: Sequence[Any], scale: Scale) -> dict[str, object]:
    finite = [value for value in values if styling.as_number(value) is not None]
    ends = {"low": column.show(min(finite)), "high": column.show(max(finite))}
    return {"title": column.title, "logarithmic": scale.logarithmic, **ends}
