"""`Database.suggest`. The catalog and the first rows of each table go in, and a ranked list of queries comes out.

- A *sample* is the first rows of one table. `tables` chooses the tables, and `samples` reads them and estimates how the
  whole table's rows fall into groups. `lists` finds the columns with several values in a cell, and gives each a
  sample with one row for each value.
- An *entity* is a kind of thing, such as an author. A *reference* says that some columns of a table hold an entity.
  `references` defines both. `schema` takes them from the foreign keys, or infers them from the values and from the
  columns' `names`.
- A *candidate* is a graph that some references could make. `candidates` finds and scores them, `ranking` picks the
  best, and `wording` writes the title and the rules of each.
- A *sketch* is what the samples show of a candidate: its pairs of node and group. `sketches` joins the samples to make
  one. By them `repeats` tells whether two candidates are nearly the same graph, and `windows` chooses how near in
  time two memberships must be.

The native library vets the rules, so that none gives a warning. No step expands a graph.
"""
