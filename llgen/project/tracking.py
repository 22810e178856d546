"""Which generated files git would leave out of a commit."""

import os
import subprocess
from collections.abc import Iterable
from pathlib import Path

from llgen.project.jobs import place


def untracked(files: Iterable[Path]) -> list[Path]:
    """Those that the current folder's git checkout neither tracks nor ignores.

    Raises OSError if git cannot tell.
    """
    command = ["git", "ls-files", "-z", "--others", "--exclude-standard", "--", ":/"]
    done = subprocess.run(command, capture_output=True, check=False)
    if done.returncode != 0:
        raise OSError(os.fsdecode(done.stderr).strip())
    others = set(map(place, os.fsdecode(done.stdout).split("\0")))
    return [file for file in files if place(file) in others]
