"""A film rental store with the shape of the Sakila and Pagila sample databases, and generated rows."""

import datetime as dt
import random

_TABLES = """
    country (country_id integer PRIMARY KEY, country varchar(50))
    city (city_id integer PRIMARY KEY, city varchar(50), country_id>country)
    address (address_id integer PRIMARY KEY, address varchar(50), district varchar(20), city_id>city)
    language (language_id integer PRIMARY KEY, name varchar(20))
    category (category_id integer PRIMARY KEY, name varchar(25))
    actor (actor_id integer PRIMARY KEY, first_name varchar(45), last_name varchar(45))
    film (film_id integer PRIMARY KEY, title varchar(99), release_year integer, language_id>language, length integer,
          rating varchar(5), special_features varchar(99))
    film_actor (actor_id>actor, film_id>film)
    film_category (film_id>film, category_id>category)
    store (store_id integer PRIMARY KEY, manager_staff_id integer, address_id>address)
    staff (staff_id integer PRIMARY KEY, first_name varchar(45), last_name varchar(45), address_id>address,
           store_id>store)
    customer (customer_id integer PRIMARY KEY, store_id>store, first_name varchar(45), last_name varchar(45),
              address_id>address, create_date date)
    inventory (inventory_id integer PRIMARY KEY, film_id>film, store_id>store)
    rental (rental_id integer PRIMARY KEY, rental_date timestamp, inventory_id>inventory, customer_id>customer,
            return_date timestamp, staff_id>staff)
    payment (payment_id integer PRIMARY KEY, customer_id>customer, staff_id>staff, rental_id>rental,
             amount decimal(5, 2), payment_date timestamp)
"""
_FEATURES = ("Trailers", "Commentaries", "Deleted Scenes", "Behind the Scenes")


def rows(scale):
    """Return the rows of each table. At scale 1 there are as many as in Sakila."""
    rng = random.Random(1)
    actors, films, customers, copies, rentals = (round(n * scale) for n in (200, 1000, 599, 4581, 16044))

    def ids(count):
        return range(1, count + 1)

    def some(count):
        return rng.randint(1, count)

    def person():
        return f"First{some(150)}", f"Last{some(150)}"

    def features():
        return ",".join(feature for feature in _FEATURES if rng.random() < 0.5) or _FEATURES[0]

    def rental(i):
        taken = dt.datetime(2005, 5, 24) + dt.timedelta(seconds=i * 90 * 86400 // rentals)
        return i, str(taken), some(copies), some(customers), str(taken + dt.timedelta(some(9))), some(2)

    rented = [rental(i) for i in ids(rentals)]
    paid = sorted((r for r in rented if rng.random() < 0.91), key=lambda r: r[3])
    return {
        "country": [(i, f"Country {i}") for i in ids(30)],
        "city": [(i, f"City {i}", some(30)) for i in ids(customers)],
        "address": [(i, f"{i} Main Street", f"District {some(99)}", i % customers + 1) for i in ids(customers + 4)],
        "language": [(i, f"Language {i}") for i in ids(6)],
        "category": [(i, f"Category {i}") for i in ids(16)],
        "actor": [(i, *person()) for i in ids(actors)],
        "film": [(i, f"Film {i}", 2006, 1, 45 + some(140), rng.choice("GRX"), features()) for i in ids(films)],
        "film_actor": sorted({(some(actors), some(films)) for _ in range(films * 11 // 2)}),
        "film_category": [(i, some(16)) for i in ids(films)],
        "store": [(1, 1, 1), (2, 2, 2)],
        "staff": [(i, *person(), i + 2, i) for i in ids(2)],
        "customer": [(i, some(2), *person(), i + 4, "2006-02-14") for i in ids(customers)],
        "inventory": [(i, film, some(2)) for i, film in enumerate(sorted(some(films) for _ in ids(copies)), 1)],
        "rental": rented,
        "payment": [(i, r[3], some(2), r[0], 2.99, r[1]) for i, r in enumerate(paid, 1)],
    }


def script(scale=1.0):
    """Return the SQL that makes and fills the tables. Each has a time of its last update, which means nothing."""
    statements = []
    for definition in _TABLES.replace(",\n", ",").strip().splitlines():
        columns = definition.strip().removesuffix(")").split(",")
        for i, (column, _, parent) in enumerate(column.partition(">") for column in columns):
            if parent:
                columns[i] = f"{column} integer REFERENCES {parent} ({parent}_id)"
        statements.append(f"CREATE TABLE {','.join(columns)}, last_update timestamp)")
    for table, its_rows in rows(scale).items():
        updated = (repr((*row, f"2006-02-{i % 28 + 1:02} 04:00:00")) for i, row in enumerate(its_rows))
        statements.append(f"INSERT INTO {table} VALUES {', '.join(updated)}")
    return ";\n".join(statements) + ";"
