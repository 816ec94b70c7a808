"""Tables in files. A path, a pattern or a list of them goes in, and an `OpenTable` comes out.

- A *part* is one file of a table. `parts` finds them, and `folders` finds the tables of a folder or a workbook.
- A *partition* is a folder named ``column=value``, which gives that value to each row below it.
- A *block* is a few megabytes of a text file's rows. No more than that is ever parsed at once.
- A *layout* is what detection found out about a text file: its separator, comments, title and header.

Parquet is streamed. Everything else is read a block at a time, and kept by `spool` until a part changes. A
sheet of a workbook is first written as CSV, so it shares the rules for titles, headers and types.

A reader never drops or changes a row in silence. Where it has to guess it warns, and names the option that decides.
"""
