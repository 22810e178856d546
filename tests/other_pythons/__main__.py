"""Runs the tests of generated modules on another Python, where llgen itself need not run.

    python -m tests.other_pythons [--quick] [--shared-runtime] OTHER [PYTEST_ARGUMENT]...

OTHER is an interpreter with pytest, lark and tomli. pytest runs there, on the ordinary
tests, and what they import as `llgen` is a stand-in that asks this interpreter. A test
that hands llgen an object of its own, or changes llgen, is skipped.
"""

import argparse
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

from llgen.project.fingerprint import generator_digest
from tests.other_pythons.selection import ALL, QUICK, REMOTE_GLOBALS, REMOTE_MODULES

HERE = Path(__file__).parent
ROOT = HERE.parents[1]


def answers_folder():
    """A folder for this llgen and these grammars. Those for others are removed."""
    digest = hashlib.sha256(generator_digest().encode())
    inputs = [HERE / "remote.py", HERE / "server.py"]
    for module in *REMOTE_MODULES, *REMOTE_GLOBALS:
        inputs += ROOT.glob(module.replace(".", "/") + ".py")
    for folder in "examples", "grammars", "tests":
        files = (ROOT / folder).rglob("*.*")
        inputs += (f for f in files if f.is_file() and f.suffix not in (".py", ".pyc"))
    for file in sorted(inputs):
        digest.update(file.read_bytes())
    folder = ROOT / "build/answers" / digest.hexdigest()[:16]
    for other in set(folder.parent.glob("*")) - {folder}:
        shutil.rmtree(other)
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument(
        "--quick", action="store_true", help="run only a few seconds' worth"
    )
    parser.add_argument(
        "--shared-runtime", action="store_true", help="compile as --runtime generates"
    )
    parser.add_argument("other")
    parser.add_argument("arguments", nargs=argparse.REMAINDER)
    given = parser.parse_args()

    variables = {
        "LLGEN_PYTHON": sys.executable,
        "LLGEN_ANSWERS": str(answers_folder()),
        "LLGEN_SHARED_RUNTIME": "1" if given.shared_runtime else "",
        "PYTHONPATH": os.pathsep.join([str(HERE / "startup"), str(ROOT)]),
    }
    tests = " ".join(QUICK if given.quick else ALL)
    command = [given.other, "-m", "pytest", "-p", "tests.other_pythons.plugin"]
    command += ["-p", "no:cacheprovider", "-o", f"testpaths={tests}", *given.arguments]
    return subprocess.call(command, cwd=ROOT, env={**os.environ, **variables})


if __name__ == "__main__":
    sys.exit(main())
