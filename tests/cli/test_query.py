import csv
import io
import json
import subprocess

import pytest
from rich.cells import cell_len
from support import COMMAND, cli, cli_process


def test_a_table_lines_up_with_chinese_text(examples_folder):
    lines = cli("query", "-c", examples_folder, "by-role").stdout.splitlines()
    ends = {cell_len(line[: line.rindex(" ") + 1]) for line in map(str.rstrip, lines) if " " in line}
    assert len(lines) > 8 and len(ends) == 1


def test_query_formats_and_the_list_of_questions(examples_folder):
    query = ("query", "-c", examples_folder, "collaborators", "--format")
    assert [row[:2] for row in csv.reader(io.StringIO(cli(*query, "csv").stdout))] == [
        ["colleague", "works"],
        ["李俊", "4"],
        ["李前宽", "1"],
    ]
    assert json.loads(cli(*query, "json").stdout)["head"] == {"vars": ["colleague", "works", "person"]}
    assert "name=古月" in cli("query").stdout


def test_a_result_saved_as_csv_opens_in_excel(examples_folder, tmp_path):
    cli("query", "-c", examples_folder, "collaborators", "-o", tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_bytes().startswith("\ufeffcolleague,works,person\r\n李俊,4,".encode())


@pytest.mark.slow
def test_csv_has_a_byte_order_mark_in_a_file_and_none_in_a_pipe(examples_folder, tmp_path):
    arguments = ["query", "-c", examples_folder, "collaborators", "--format", "csv"]
    assert cli_process(*arguments).stdout.startswith("colleague,")
    with (tmp_path / "a.csv").open("wb") as redirected:
        subprocess.run([*COMMAND, *arguments], stdout=redirected, check=True)
    assert (tmp_path / "a.csv").read_text("utf-8").startswith("\ufeffcolleague,")
