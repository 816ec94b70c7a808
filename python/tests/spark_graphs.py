"""Random tables for the Spark tests. A job costs more than its rows, so many graphs share one, with ids apart."""

import random

SHARED_GROUP = "Nodes(P) :- person(P). Edges(A, B) :- member(A, G), member(B, G), A != B."


def columns(names, rows):
    return dict(zip(names.split(), map(list, zip(*rows, strict=True)), strict=True))


def random_tables(seed, graphs=30):
    """Graphs from sparse to nearly complete, with repeated rows, NULLs, and members who are not in `person`."""
    rng = random.Random(seed)
    person, member, likes, part, link = [], [], [], [], {}
    for base in range(0, 1000 * graphs, 1000):
        people, groups = range(base, base + rng.randint(1, 25)), range(base, base + rng.randint(1, 10))
        person += [(p, f"é{p}") for p in people if rng.random() < 0.9]
        for table in member, likes:
            table += [(rng.choice(people), rng.choice(groups)) for _ in range(rng.randint(0, 3 * len(people)))]
        part += [(rng.choice(groups), rng.choice(groups), rng.choice("xy")) for _ in range(rng.randint(0, 8))]
        for _ in range(rng.randint(0, 10)):
            link[rng.choice(people), rng.choice(people)] = rng.choice([0.0, 0.25, 3.0, None])
    member += [(None, 0), (0, None), (-(2**63), 0), (2**63 - 1, 0)]
    person += [(-(2**63), "least"), (2**63 - 1, "most")]
    return {
        "person": columns("id name", person),
        "member": columns("person team", member),
        "likes": columns("person team", likes),
        "part": columns("team league kind", part),
        "link": columns("a b strength", [(*pair, strength) for pair, strength in link.items()]),
    }


def add_members(tables, rows):
    """Add memberships, and their people."""
    people = sorted({person for person, _ in rows})
    for name, added in ("member", columns("person team", rows)), ("person", {"id": people, "name": map(str, people)}):
        for column, more in added.items():
            tables[name][column].extend(more)
    return tables


def path(start, length):
    return [(start + k + end, start + k) for k in range(length) for end in (0, 1)]


def two_stars(start, leaves):
    """Two hubs that share some of their very many groups, and a group that repeats some of their edges."""
    rows = [(start + 2 + k, start + k) for k in range(leaves)]
    rows += [(start, start + k) for k in range(2 * leaves // 3)] + [(start + 1, start + k) for k in range(3, leaves)]
    return rows + [(start + k, start - 1) for k in range(1, 9)]
