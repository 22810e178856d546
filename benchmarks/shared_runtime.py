"""A parser that imports its runtime, against the single file."""

import importlib
import subprocess
import sys
import tempfile
from collections.abc import Iterator

from benchmarks import trees
from benchmarks.measuring import Contender, Peer, compare
from benchmarks.rows import Row
from harness import bundled, workloads
from harness.outlines import outline


def rows(rounds: int) -> Iterator[Row]:
    single = Contender(bundled.parser("json").parse, trees.walk, outline)
    with tempfile.TemporaryDirectory() as folder:
        command = [
            sys.executable,
            "-m",
            "llgen",
            "generate",
            bundled.GRAMMARS / "json.llg",
        ]
        files = ["-o", "sharing_parser.py", "--runtime", "shared_runtime_file.py"]
        subprocess.run(
            [*map(str, command), *files], cwd=folder, check=True, capture_output=True
        )
        sys.path.insert(0, folder)
        parser = importlib.import_module("sharing_parser")
    ours = Contender(parser.parse, trees.walk, outline)
    peer = Peer("the single file", None, lambda: single)
    work = "JSON to a tree, with a shared runtime"
    yield from compare(work, [workloads.json_document()], ours, [peer], rounds)
