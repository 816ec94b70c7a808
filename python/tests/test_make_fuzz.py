"""`make fuzz`, with programs that only say how they were called in place of Go and Python."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from table_files import save

MAKEFILE = Path(__file__).parents[2] / "Makefile"


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
@pytest.mark.parametrize("failing", ["FuzzFirst", "fuzz_readers.py", "nothing"])
def test_every_target_runs_before_a_failure_is_reported(tmp_path, failing):
    save(tmp_path / "parser/fuzz_test.go", "func FuzzFirst(f *testing.F) {}\nfunc FuzzV2(f *testing.F) {}\n")
    for program in ("go", "build/fuzzing/bin/python"):
        save(tmp_path / program, f'#!/bin/sh\necho "$*"\ncase "$*" in *{failing}*) exit 1;; esac\n').chmod(0o755)
    done = subprocess.run(
        ["make", "--silent", "--file", MAKEFILE, "--old-file", "build/fuzzing/installed", "fuzz"],
        cwd=tmp_path,
        env={"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"},
        capture_output=True,
        text=True,
    )
    assert all(target in done.stdout for target in ("^FuzzFirst$", "^FuzzV2$", "fuzz_readers.py"))
    assert (done.returncode != 0) == (failing in done.stderr) == (failing != "nothing")
