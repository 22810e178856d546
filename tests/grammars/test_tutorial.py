"""Follow docs/tutorial.md: write its files, run its commands, compare what they print."""

import re
import shlex
import subprocess
import sys

from harness.bundled import ROOT

# A fenced block, and the paragraph before it if that ends by naming a file.
BLOCK = re.compile(
    r"(?:(?P<adding>adding this to )?`(?P<file>[\w.]+)`:\n\n)?"
    r"^```(?P<language>\w+)\n(?P<body>.*?)^```",
    re.DOTALL | re.MULTILINE,
)


def output(command, folder):
    program, *arguments = shlex.split(command)
    module = [] if program == "python" else ["-m", program]
    return subprocess.run(
        [sys.executable, "-X", "utf8", *module, *arguments],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    ).stdout


def test_the_tutorial_works_as_printed(tmp_path):
    printed = []
    for block in BLOCK.finditer((ROOT / "docs/tutorial.md").read_text("utf-8")):
        if block["language"] != "console":
            path = tmp_path / block["file"]
            with path.open("a" if block["adding"] else "w", encoding="utf-8") as file:
                file.write(block["body"])
            continue
        for step in re.split(r"^\$ ", block["body"], flags=re.MULTILINE)[1:]:
            command, _, expected = step.partition("\n")
            printed.append(output(command, tmp_path))
            assert printed[-1] == expected, command
    assert "111\n" in printed
