"""ANTLR itself, to say what tree a grammar gives a text."""

import base64
import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

# [kind] opens a node, None closes it, and [type, text] is a token. A literal that no
# lexer rule names has the type "".
FlatTree = list[list[str] | None]

_JARS = Path(__file__).parents[1] / ".venvs" / "antlr"
HOW_TO_INSTALL = "it needs Java 17 and ANTLR's jar: run `make antlr`, or set ANTLR_JAR"


class Refused(Exception):
    """ANTLR reports an error in a grammar or a text, or leaves some of a text unread."""


def find_jar() -> Path | None:
    if not shutil.which("java"):
        return None
    if given := os.environ.get("ANTLR_JAR"):
        return Path(given)
    return next(_JARS.glob("**/antlr4-*-complete.jar"), None)


class Oracle:
    def __init__(self, process: "subprocess.Popen[str]") -> None:
        self._process = process

    def load(self, paths: Sequence[Path]) -> None:
        """A combined grammar, or a lexer grammar and then its parser's."""
        self._ask("load", *(str(path.resolve()) for path in paths))

    def parse(self, text: str, start: str) -> FlatTree:
        encoded = base64.b64encode(text.encode()).decode()
        tree: FlatTree = json.loads(self._ask("parse", start, encoded))
        return tree

    def _ask(self, *words: str) -> str:
        assert self._process.stdin and self._process.stdout
        print(*words, sep="\t", file=self._process.stdin, flush=True)
        verdict, _, rest = self._process.stdout.readline().partition(" ")
        if not verdict:
            raise RuntimeError("ANTLR has ended")
        if verdict == "refused":
            raise Refused(json.loads(rest))
        return rest


@contextmanager
def running(jar: Path) -> Iterator[Oracle]:
    source = Path(__file__).with_name("Oracle.java")
    with tempfile.TemporaryDirectory() as scratch:
        quick = ["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"]
        command = ["java", *quick, "-cp", str(jar), str(source), scratch]
        pipe = subprocess.PIPE
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as process:
            try:
                yield Oracle(process)
            finally:
                process.kill()


def flattened(tree: Any) -> FlatTree:
    """A tree of llgen's in the same form."""
    found: FlatTree = []
    stack = [tree]
    while stack:
        item = stack.pop()
        if item is None:
            found.append(None)
        elif hasattr(item, "children"):
            found.append([item.kind])
            stack += [None, *reversed(item.children)]
        else:
            found.append(["" if item.kind[0] == '"' else item.kind, item.text])
    return found
