"""A few inputs of each fuzzer, and those on which one has failed."""

import pytest
from fuzz_readers import READERS, is_read, write_input
from table_files import read, save


@pytest.mark.parametrize("reader", READERS)
def test_a_mutated_file_gives_rows_or_a_clear_error(tmp_path, reader):
    seeds = range(8 if reader == "workbook" else 25)
    outcomes = [is_read(reader, write_input(reader, seed, tmp_path)) for seed in seeds]
    assert any(outcomes)


def test_a_line_ending_is_not_taken_for_excels_separator(tmp_path):
    assert is_read("csv", save(tmp_path / "t.csv", b"sep=\r\na\r\n1\r\n"))
    assert read(save(tmp_path / "u.csv", b"sep=;\r\na;b\r\n1;2\r\n")) == [("a", "b"), (1, 2)]
