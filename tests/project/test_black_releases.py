"""Every release of black that llgen accepts gives a parser the same bytes."""

import os
import re
import tomllib

from tests.cli.running import ROOT, llgen, python


def test_the_oldest_black_of_the_one_year_formats_as_the_installed_one(tmp_path):
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    [wanted] = (d for d in settings["project"]["dependencies"] if d.startswith("black"))
    year, next_year = map(int, re.fullmatch(r"black>=(\d+)\.1,<(\d+)", wanted).groups())
    assert next_year == year + 1

    pip = ["-m", "pip", "install", "--no-deps", "--no-compile", "--target", tmp_path]
    fetched = python(*pip, f"black=={year}.1.0")
    assert fetched.returncode == 0, fetched.stderr
    command = ["generate", ROOT / "grammars/json_values.llg", "-o", "-"]
    path = os.pathsep.join([str(tmp_path), str(ROOT)])
    oldest = python("-m", "llgen", *command, PYTHONPATH=path)
    assert oldest.stdout == llgen(*command).stdout != ""
