"""The `graphgenpy` command. Its arguments go in, and an exit status comes out.

Results go to standard output. Progress, warnings and errors go to standard error, each error as one message without a
traceback. `parser` declares the arguments, `values` reads those that are more than a word, `file_flags` has those for
table files and `thinning_flags` those that drop edges, `commands` has a function for each command, and `output` prints
results.
"""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Sequence

from .._errors import GraphGenError
from .parser import build_parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    args = build_parser().parse_args(argv)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"graphgenpy: warning: {message}", file=sys.stderr)
            args.run(args)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    except (GraphGenError, OSError, ValueError, TypeError, ImportError) as error:
        print(f"graphgenpy: {error}", file=sys.stderr)
        return 1
    return 0
