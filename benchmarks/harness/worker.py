"""The process of one job. Its argument is a folder that holds the job, and gets the outcome."""

import importlib
import pickle
import sys
from pathlib import Path

from .clock import Clock

OUT_OF_MEMORY = 3
_MEMORY_ERRORS = ("MemoryError", "MemoryLimitError", "OutOfMemoryException")  # Python's, ours and DuckDB's


def main(folder: Path) -> int:
    module, name, args = pickle.loads((folder / "job").read_bytes())
    job = getattr(importlib.import_module(module), name)
    clock = Clock(on_start=(folder / "started").touch)
    try:
        answer = job(clock, *args)
    except Exception as error:
        if any(kind.__name__ in _MEMORY_ERRORS for kind in type(error).__mro__):
            return OUT_OF_MEMORY
        raise
    outcome = {"seconds": clock.seconds, "peak_bytes": clock.peak_bytes, "figures": clock.figures, "answer": answer}
    (folder / "outcome").write_bytes(pickle.dumps(outcome))
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
