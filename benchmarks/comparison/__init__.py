"""The parts of `make bench`. Each tool has a module `with_TOOL`, so that a job imports that tool and no other."""
