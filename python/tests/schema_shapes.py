"""Schemas for the explorer's diagram, as SQL for SQLite. The tables have no rows."""

import random

# The shape of a film rental shop's database: each table, and those that it refers to. Store and staff form a circle.
RENTAL = {
    "actor": "",
    "address": "city",
    "category": "",
    "city": "country",
    "country": "",
    "customer": "store address",
    "film": "language language",
    "film_actor": "actor film",
    "film_category": "film category",
    "film_text": "",
    "inventory": "film store",
    "language": "",
    "payment": "customer staff rental",
    "payment_2024": "customer staff rental",
    "payment_2025": "customer staff rental",
    "rental": "inventory customer staff",
    "reservation": "film customer store",
    "review": "film customer",
    "staff": "address store staff",
    "store": "staff address",
}


def script(references):
    """Takes a mapping from each table to the names of those that it refers to, with spaces between them."""
    statements = []
    for table, targets in references.items():
        keys = "".join(f", {target}_{i} int REFERENCES {target}" for i, target in enumerate(targets.split()))
        statements.append(f"CREATE TABLE {table} (id int PRIMARY KEY{keys});")
    return "\n".join(statements)


def grown(tables, seed=0):
    """Returns references in which tables favour recent tables and a few hubs, as in an application that has grown."""
    rng = random.Random(seed)
    words = ["account", "order", "item", "invoice_line", "tag", "shipment_event", "user", "price_list", "note"]
    names = [f"{rng.choice(words)}_{i}" for i in range(tables)]
    references = {}
    for i, name in enumerate(names):
        choices = names[:2] * 2 + names[max(i - 8, 0) : i + 2]
        references[name] = " ".join(rng.choices(choices, k=rng.choice([0, 1, 1, 2, 2, 3])))
    return references
