"""The shapes of data. At scale 1 most are about as large as the GraphGen paper's data set of that shape.

Ids start at 1. Neither they nor the order of the rows give away which people are close to each other.
"""

import numpy as np

Tables = dict[str, dict[str, np.ndarray]]

_OUTSIDERS = 0.15  # the share of a group's members who come from anywhere


def courses(scale: float, rng: np.random.Generator) -> Tables:
    """Students in one of 100 courses: nearly every pair meets, most of them several times."""
    students, enrolments = _scaled(2_000, scale), _scaled(30_000, scale)
    return _member_tables(rng, students, rng.integers(students, size=enrolments), rng.integers(100, size=enrolments))


def papers(scale: float, rng: np.random.Generator) -> Tables:
    """Co-authors: very many groups of about three, and one in 500 a collaboration of tens or hundreds."""
    count = _scaled(3_000_000, scale)
    collaborations = rng.lognormal(4, 0.9, count).clip(max=2_000)
    sizes = np.where(rng.random(count) < 0.002, collaborations, rng.poisson(1.8, count) + 1)
    return _communities(rng, _scaled(1_600_000, scale), sizes, circle=15)


def cast(scale: float, rng: np.random.Generator) -> Tables:
    """Co-actors: groups of tens to hundreds."""
    sizes = rng.lognormal(2.9, 0.85, _scaled(170_000, scale)).clip(1, 1_500)
    return _communities(rng, _scaled(1_200_000, scale), sizes, circle=3_000)


def venues(scale: float, rng: np.random.Generator) -> Tables:
    """Authors at one conference: huge groups that overlap within a field."""
    sizes = rng.lognormal(5.5, 0.85, _scaled(8_000, scale)).clip(10, 8_000)
    return _communities(rng, _scaled(1_600_000, scale), sizes, circle=3_000)


def crowds(scale: float, rng: np.random.Generator) -> Tables:
    """30 million memberships of 12 million people, in groups of thousands that each overlap hundreds of others."""
    sizes = rng.lognormal(7.1, 0.85, _scaled(18_000, scale)).clip(1, 40_000)
    return _communities(rng, _scaled(12_000_000, scale), sizes, circle=120_000)


def orders(scale: float, rng: np.random.Generator) -> Tables:
    """Customers who bought one part, three joins apart. A part's popularity falls with its rank."""
    customers, parts = _scaled(15_000, scale), _scaled(20_000, scale)
    order_ids = _ids(_scaled(150_000, scale))
    lines = order_ids.repeat(rng.integers(1, 8, len(order_ids)))
    popularity = 1 / np.arange(20, 20 + parts)
    bought = rng.choice(rng.permutation(_ids(parts)), len(lines), p=popularity / popularity.sum())
    return {
        "person": {"id": _ids(customers)},
        "orders": {"id": order_ids, "person_id": rng.choice(_ids(customers), len(order_ids))},
        "lineitem": {"order_id": lines, "part_id": bought},
    }


def ratings(scale: float, rng: np.random.Generator) -> Tables:
    """Films that one user rated, at the size of MovieLens 10M. The few nodes are each in hundreds of groups or more.

    A "person" is a film here, and a group is a user.
    """
    films = _scaled(10_000, scale**0.5)
    sizes = rng.lognormal(4.35, 1.05, _scaled(70_000, scale)).clip(20, max(films // 2, 20)).astype(np.int64)
    popularity = np.arange(60, 60 + films) ** -1.35
    rated = rng.choice(films, sizes.sum(), p=popularity / popularity.sum())
    return _member_tables(rng, films, rated, np.arange(len(sizes)).repeat(sizes))


def events(scale: float, rng: np.random.Generator) -> Tables:
    """Accounts that shared a link, and when. Each link has a burst that fades over a day or so, and a few are huge."""
    accounts, links = _scaled(600_000, scale), _scaled(40_000, scale)
    sizes = rng.lognormal(2.2, 1.9, links).clip(1, 40_000)
    account, link = _drawn_from_circles(rng, accounts, sizes, circle=20_000)
    first_seen = rng.integers(30 * 24 * 3600, size=links)
    seconds = first_seen[link] + rng.lognormal(9.5, 1.3, len(link)).clip(max=1e7).astype(np.int64)
    rows = rng.permutation(len(link))
    return {
        "person": {"id": _ids(accounts)},
        "event": {
            "person_id": rng.permutation(_ids(accounts))[account[rows]],
            "group_id": rng.permutation(_ids(links))[link[rows]],
            "at_second": seconds[rows],
        },
    }


def drawn_at_random(rng: np.random.Generator, people: int, groups: int, size: int, skew: float) -> Tables:
    """Groups that each draw about `size` people. A person's chance falls as a power of their rank.

    The first person's chance is `skew` times that of the one in the middle.
    """
    sizes = (size * rng.lognormal(-0.125, 0.5, groups)).round().clip(1, people).astype(np.int64)
    chances = np.arange(1, people + 1) ** -(np.log(skew) / np.log(people / 2))
    drawn = rng.choice(people, sizes.sum(), p=chances / chances.sum())
    return _member_tables(rng, people, drawn, np.arange(groups).repeat(sizes))


def _scaled(count: int, scale: float) -> int:
    return max(int(count * scale), 2)


def _ids(count: int) -> np.ndarray:
    return np.arange(1, count + 1, dtype=np.int32)


def _communities(rng: np.random.Generator, people: int, sizes: np.ndarray, circle: int) -> Tables:
    return _member_tables(rng, people, *_drawn_from_circles(rng, people, sizes, circle))


def _drawn_from_circles(
    rng: np.random.Generator, people: int, sizes: np.ndarray, circle: int
) -> tuple[np.ndarray, np.ndarray]:
    """Seat people on a ring, the busier on wider seats, and draw each group from around one point of it.

    Return the person and the group of each draw.
    """
    sizes = sizes.astype(np.int64)
    seat_ends = rng.lognormal(0, 1.2, people).cumsum()
    seat_ends /= seat_ends[-1]
    spread = np.maximum(2 * sizes, circle) / people
    points = rng.normal(rng.random(len(sizes)).repeat(sizes), spread.repeat(sizes)) % 1
    outsiders = np.flatnonzero(rng.random(len(points)) < _OUTSIDERS)
    points[outsiders] = rng.random(len(outsiders))
    return seat_ends.searchsorted(points), np.arange(len(sizes)).repeat(sizes)


def _member_tables(rng: np.random.Generator, people: int, person: np.ndarray, group: np.ndarray) -> Tables:
    """Drop repeated memberships, and shuffle the ids and the rows."""
    pairs = np.sort(group * people + person)
    pairs = pairs[np.diff(pairs, prepend=-1) != 0]
    rng.shuffle(pairs)
    group, person = np.divmod(pairs, people)
    person_ids, group_ids = rng.permutation(_ids(people)), rng.permutation(_ids(group.max() + 1))
    return {"person": {"id": _ids(people)}, "member": {"person_id": person_ids[person], "group_id": group_ids[group]}}
