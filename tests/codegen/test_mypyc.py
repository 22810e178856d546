"""mypyc refuses some code that mypy accepts. No C compiler is needed to find out."""

import subprocess
import sys

import llgen
from harness.bundled import GRAMMARS


def test_mypyc_turns_a_module_into_c(tmp_path):
    source = llgen.generate(llgen.load(GRAMMARS / "json.llg"))
    (tmp_path / "json_parser.py").write_text(source, encoding="utf-8")
    code = "from mypyc.build import mypycify; mypycify(['json_parser.py'])"
    command = [sys.executable, "-c", code]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    assert list(tmp_path.glob("build/*.c"))
