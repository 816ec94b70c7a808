"""Tells NetworkX's own code from the user's, for the calls whose results the two expect in different forms.

``g.degree()`` is a mapping, which iterates over ids, and ``g.edges()`` and ``g.nodes()`` are iterators that
are used up. NetworkX's functions make the same calls, but iterate over pairs of id and degree, and may iterate twice.
No one object can do both, and those functions offer a backend no hook. So they get what they expect, and nobody else's
result changes.
"""

from __future__ import annotations

import sys


def is_networkx() -> bool:
    """Return whether the function that calls this was itself called by NetworkX."""
    module = sys._getframe(2).f_globals.get("__name__")
    return isinstance(module, str) and module.startswith("networkx.")
