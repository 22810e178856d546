"""What a build hook does, whichever backend calls it."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from llgen.project import configuration
from llgen.project.freshness import State, examine
from llgen.project.generation import Outcome, Status, regenerate
from llgen.project.jobs import Job, RuntimeJob, with_runtimes


class Files(NamedTuple):
    """Paths from a project's root, with forward slashes. An sdist needs both lists."""

    generated: list[str]  # parsers and shared runtimes
    grammars: list[str]
    runtimes: dict[str, str]  # for each parser that imports one


def generate_parsers(root: Path) -> Files:
    """Bring a project's parsers up to date, in place, so that editable installs see them.

    A fault ends the build with SystemExit, which backends show without a traceback.
    """
    try:
        project = configuration.read(root / configuration.FILE_NAME)
    except configuration.ConfigurationError as error:
        raise SystemExit(f"llgen: error: {error}") from None

    kept = _kept(project.jobs, root) if (root / "PKG-INFO").is_file() else {}
    outcomes = [kept.get(job) or regenerate(job) for job in with_runtimes(project.jobs)]
    for outcome in outcomes:
        _print(outcome)
    if failed := [str(each.job.output) for each in outcomes if each.status.failed]:
        raise SystemExit(f"llgen: error: could not generate {', '.join(failed)}")
    grammars = [job.grammar for job in project.jobs]
    return Files(
        _inside(root, [outcome.job.output for outcome in outcomes]),
        _inside(
            root, [*grammars, *(file for each in outcomes for file in each.imports)]
        ),
        {
            name: _relative(root, job.runtime.output) or str(job.runtime.output)
            for job in project.jobs
            if job.runtime and (name := _relative(root, job.output))
        },
    )


def _kept(jobs: Sequence[Job], root: Path) -> dict[Job | RuntimeJob, Outcome]:
    """The files that a build from an sdist leaves as they were shipped.

    An sdist lacks the grammars that are excluded or outside the project. Their parsers
    stay, and so do their runtimes and all that share those, since this llgen may be
    another than the one that wrote them.
    """
    kept: dict[Job | RuntimeJob, Outcome] = {}
    for job in jobs:
        if job.output.is_file():
            state, imports, _ = examine(job)
            inputs = (job.grammar, *imports)
            is_whole = all(file.is_file() and _relative(root, file) for file in inputs)
            if state is State.OUTDATED and not is_whole:
                kept[job] = Outcome(job, Status.FRESH, imports)
                if job.runtime and job.runtime.output.is_file():
                    kept[job.runtime] = Outcome(job.runtime, Status.FRESH)
        elif not job.grammar.is_file():
            remark = f"the sdist holds neither {job.grammar} nor {job.output}"
            kept[job] = Outcome(job, Status.FRESH, remark=remark)
    for job in jobs:
        if job.runtime in kept and job.output.is_file():
            kept[job] = Outcome(job, Status.FRESH, examine(job).imports)
    return kept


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
