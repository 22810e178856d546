"""Regenerate parsers whenever their grammars are saved.

Folders are watched, not files, because many editors save by renaming a new file over
the old. An event only wakes the loop: what has changed is told from the files
themselves, so nothing is lost while a parser is being generated or a watch is set up.
"""

import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from llgen.grammar.codes import Code
from llgen.project import configuration
from llgen.project.configuration import ConfigurationError
from llgen.project.generation import Outcome, Status
from llgen.project.jobs import Job, RuntimeJob

_RECHECK_MILLISECONDS = 1000  # for file systems that send no events

_Version = tuple[int, int, int, int] | None
_Snapshot = dict[Path, _Version]


class _Run(NamedTuple):
    """A job's last outcome, and its files as they were just before."""

    outcome: Outcome
    before: _Snapshot


def watch(
    jobs: Iterable[Job],
    project_file: Path | None,
    regenerate: Callable[[Job | RuntimeJob], Outcome],
) -> Iterator[Outcome | ConfigurationError]:
    """What becomes of each job now and after each change, without end.

    If the jobs came from `project_file`, they follow its changes. A shared runtime is
    seen to whenever one of its parsers is.
    """
    runs: dict[Job, _Run | None] = dict.fromkeys(jobs)
    runtimes: dict[RuntimeJob, Outcome] = {}
    settings = [] if project_file is None else [project_file]
    settings_before: _Snapshot = {}

    def files() -> list[Path]:
        return settings + [f for job, run in runs.items() for f in _files(job, run)]

    for _ in _wakings(files):
        if project_file is not None and (now := _snapshot(settings)) != settings_before:
            settings_before = now
            try:
                listed = configuration.read(project_file).jobs
                runs = {job: runs.get(job) for job in listed}
            except ConfigurationError as error:
                yield error  # and the last good list of jobs stays in force
        for job, last in runs.items():
            before = _snapshot(_files(job, last))
            if (
                last
                and before == last.before
                and not _has_unknown_files(job, last.outcome)
            ):
                continue
            if job.runtime:
                earlier = runtimes.get(job.runtime)
                outcome = runtimes[job.runtime] = regenerate(job.runtime)
                if earlier is None or _is_news(outcome, earlier):
                    yield outcome
            outcome = regenerate(job)
            runs[job] = _Run(outcome, before)
            if last is None or _is_news(outcome, last.outcome):
                yield outcome


def _is_news(outcome: Outcome, last: Outcome) -> bool:
    # A job runs once more after an import comes to light, mostly to the same end.
    if outcome.status is Status.FRESH:
        return last.status.failed
    return outcome.status is Status.WRITTEN or outcome != last


def _has_unknown_files(job: Job, outcome: Outcome) -> bool:
    """Whether reading stopped at an import, so that not all its files are known."""
    return outcome.status is Status.ILLEGIBLE and any(
        found.code is Code.IMPORT or Path(found.span.source.name) != job.grammar
        for found in outcome.diagnostics
    )


def _files(job: Job, last: _Run | None) -> list[Path]:
    return [job.grammar, *(last.outcome.imports if last else ())]


def _snapshot(files: Iterable[Path]) -> _Snapshot:
    return {file: _version(file) for file in files}


def _version(file: Path) -> _Version:
    try:
        status = file.stat()
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _wakings(files: Callable[[], list[Path]]) -> Iterator[None]:
    """Yields at once, and then whenever one of the current `files()` may have changed."""
    yield
    # watchfiles may be absent, or the system may be out of threads or watches.
    with suppress(ImportError, RuntimeError, OSError):
        yield from _events(files)
    while True:
        time.sleep(_RECHECK_MILLISECONDS / 1000)
        yield


def _events(files: Callable[[], list[Path]]) -> Iterator[None]:
    """Yields when the system reports a change, and once a second in case it does not."""
    import watchfiles

    threading.Thread().start()  # watchfiles needs one, and has no error for its lack
    while True:
        places = _places(files())
        folders = _folders(places)
        try:
            for _ in watchfiles.watch(
                *folders,
                watch_filter=lambda _, path, places=places: path in places,  # type: ignore[misc]
                recursive=False,
                rust_timeout=_RECHECK_MILLISECONDS,
                yield_on_timeout=True,
            ):
                yield
                if _places(files()) != places or _folders(places) != folders:
                    break
        except FileNotFoundError:
            yield  # a folder went away just now


def _places(files: Iterable[Path]) -> set[str]:
    """Each file under its own name and, if it is a link, under its target's."""
    places = set()
    for file in files:
        places.add(os.path.join(os.path.realpath(file.parent), file.name))
        places.add(os.path.realpath(file))
    return places


def _folders(places: Iterable[str]) -> set[Path]:
    """The nearest folder that exists above each place."""
    return {next(filter(os.path.isdir, Path(place).parents)) for place in places}
