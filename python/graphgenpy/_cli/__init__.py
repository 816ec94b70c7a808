"""The `graphgenpy` command. Its arguments go in, and an exit status comes out.

Results go to standard output. Progress, warnings and errors go to standard error, each error as one message without a
traceback.

- `parser` declares the arguments, and `values` reads those that are more than a word. `file_flags` has those for table
  files, `thinning_flags` those that drop edges, and `projection_flags` those that choose nodes and groups.
  `abbreviations` keeps the meaning of shortened flags.
- `commands` has a function for each command but `run`, which is in `running`. `algorithms` reads its arguments.
- A *sheet* is a result as rows and columns. `sheets` makes them, and `output` prints or writes them, and graphs too.
- `wording` turns the advice in a message from Python's calls and arguments into commands and flags.
"""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Sequence

from .._errors import GraphGenError
from .abbreviations import spell_out
from .parser import build_parser
from .wording import explain_error, reword


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    args = build_parser().parse_args(spell_out(sys.argv[1:] if argv is None else argv))

    def show_warning(message: object, *_: object, **__: object) -> None:
        print(f"graphgenpy: warning: {reword(str(message), args)}", file=sys.stderr)

    try:
        with warnings.catch_warnings():
            warnings.showwarning = show_warning
            args.run(args)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    except (GraphGenError, OSError, ValueError, TypeError, ImportError, MemoryError, OverflowError) as error:
        print(f"graphgenpy: {explain_error(error, args)}", file=sys.stderr)
        return 1
    return 0
