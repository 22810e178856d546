"""What a build hook does, whichever backend calls it."""

import os
import sys
from pathlib import Path
from typing import NamedTuple

from llgen.project import configuration
from llgen.project.freshness import State, examine
from llgen.project.generation import Outcome, Status, regenerate
from llgen.project.jobs import Job


class Files(NamedTuple):
    """Paths from a project's root, with forward slashes. An sdist needs both kinds."""

    parsers: list[str]
    grammars: list[str]


def generate_parsers(root: Path) -> Files:
    """Bring a project's parsers up to date, in place, so that editable installs see them.

    A fault ends the build with SystemExit, which backends show without a traceback.
    """
    try:
        project = configuration.read(root / configuration.FILE_NAME)
    except configuration.ConfigurationError as error:
        raise SystemExit(f"llgen: error: {error}") from None

    is_sdist = (root / "PKG-INFO").is_file()
    outcomes = [
        _in_sdist(job, root) if is_sdist else regenerate(job) for job in project.jobs
    ]
    for outcome in outcomes:
        _print(outcome)
    failed = [outcome.job for outcome in outcomes if outcome.status.failed]
    if failed:
        names = ", ".join(str(job.grammar) for job in failed)
        raise SystemExit(f"llgen: error: no parser could be generated from {names}")
    return Files(
        _inside(root, [outcome.job.output for outcome in outcomes]),
        _inside(root, [file for o in outcomes for file in (o.job.grammar, *o.imports)]),
    )


def _in_sdist(job: Job, root: Path) -> Outcome:
    """An sdist lacks grammars that are excluded or outside the project.

    Their parsers then stay as they were shipped, or stay out if they are excluded too.
    """
    state, imports, _ = examine(job)
    if state is State.MISSING and not job.grammar.is_file():
        remark = f"the sdist holds neither {job.grammar} nor {job.output}"
        return Outcome(job, Status.FRESH, remark=remark)
    is_whole = all(f.is_file() and _relative(root, f) for f in (job.grammar, *imports))
    if state is State.OUTDATED and not is_whole:
        return Outcome(job, Status.FRESH, imports)
    return regenerate(job)


def _print(outcome: Outcome) -> None:
    from llgen.grammar.diagnostics import render

    messages = [render(diagnostic) + "\n" for diagnostic in outcome.diagnostics]
    if outcome.remark is not None:
        severity = "error" if outcome.status is Status.BLOCKED else "warning"
        messages.append(f"llgen: {severity}: {outcome.remark}")
    if outcome.status is Status.WRITTEN:
        messages.append(f"llgen: wrote {outcome.job.output}")
    for message in messages:
        print(message, file=sys.stderr)


def _inside(root: Path, files: list[Path]) -> list[str]:
    names = {_relative(root, file) for file in files if file.is_file()}
    return sorted(name for name in names if name is not None)


def _relative(root: Path, file: Path) -> str | None:
    place, top = Path(os.path.abspath(file)), Path(os.path.abspath(root))
    return place.relative_to(top).as_posix() if place.is_relative_to(top) else None
