"""Starts Spark's Python workers as Spark does, but without two costs that outweigh the work on tiny tables."""

import gc
import runpy
import sys


def spare_survivors(phase, details):
    """A worker collects garbage after each task, which would visit every object of pandas and Arrow each time."""
    if phase == "stop" and details["generation"] == 2:
        gc.freeze()


if __name__ == "__main__":
    # Spark puts a zipped PySpark first, which each worker would have to compile. The installed one has its bytecode.
    sys.path[:] = [entry for entry in sys.path if not entry.endswith("pyspark.zip")]
    gc.callbacks.append(spare_survivors)
    runpy.run_module("pyspark.daemon", run_name="__main__")
