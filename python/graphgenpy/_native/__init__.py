"""The way into the native library, which is the Go core compiled for Python.

The name of an operation and a request of plain Python values go in. Plain values, NumPy arrays and handles come out,
or one of graphgenpy's exceptions. No other package calls the library, and the library never calls Python.

- An *operation* is something that the library can do. pycore/internal/ops registers each under a name.
- A *job* is one run of an operation. It reports *events*: progress, an item, a question, a warning, and at last its
  result or an error.
- A *handle* stands for an object that stays in the library, such as a graph.
- A *column* is a sequence of values. It arrives as a NumPy array if all are plain numbers, and otherwise as a tuple.
- A node's *id* is its value in the user's tables. Its *row* is its position among the ids in ascending order.

`library` loads the shared library, `wire` encodes messages, and `bridge` runs jobs. `graph` and `nodes` wrap the
handles of a graph and of its nodes. `memory` charges Python's own objects to the budget, and `fork` keeps a forked
child from hanging.
"""
