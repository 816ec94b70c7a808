"""The kinds of source. What the user passed to `connect` goes into `choose.open_backend`, and a `Backend` comes out.

- A *backend* lives as long as its `Database`, and opens a *session* for each job.
- A session tells the native library where the tables are. The library reads servers and SQLite by itself.
- The other sources are *hosted*: the job sends Python its statements as questions, which the session's *handlers*
  answer with batches of rows. DuckDB runs them, for its own databases and for files and data frames.
- A *scan* is a statement that only reads some columns of one table, and a *plain* column is one whose values DuckDB
  would hand on unchanged. A scan of plain columns of a file or a data frame is answered without DuckDB.

DuckDB and PyArrow are slow to import, so they are imported only once a source needs them.
"""
