"""Whether a parser or a shared runtime on disk is what generating it now would give.

The answer comes from the stamp in its header, so no grammar is parsed.
"""

import os
import stat
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from llgen.grammar.diagnostics import GrammarError
from llgen.project import provenance, stamp
from llgen.project.jobs import Job, RuntimeJob


class State(Enum):
    """What is at a job's output. The value completes the sentence "<output> ..."."""

    FRESH = "is up to date"
    MISSING = "is stale: it has not been generated"
    OUTDATED = "is stale: the grammar, an option or llgen itself has changed"
    EDITED = "is stale: it has been edited"
    CARRIED_ON = "is stale: it has been edited, and is kept as it is a plain parser"
    FOREIGN = "is stale: llgen did not write it"
    A_PARSER = "is stale: it holds a parser, and not a runtime"
    A_RUNTIME = "is stale: it holds a runtime, and not a parser"


class Finding(NamedTuple):
    """An output's state, and the files that imports found and missed when it was written."""

    state: State
    imports: tuple[Path, ...] = ()
    absent: tuple[Path, ...] = ()


def examine(job: Job | RuntimeJob) -> Finding:
    """Raises OSError if the output is there but cannot be read."""
    source = _content(job.output)
    if not source.strip():
        return Finding(State.MISSING)
    if not stamp.is_generated(source):
        return Finding(State.FOREIGN)
    if stamp.is_runtime(source) != isinstance(job, RuntimeJob):
        return Finding(State.A_RUNTIME if stamp.is_runtime(source) else State.A_PARSER)
    found = stamp.read(source)
    edited = State.CARRIED_ON if stamp.is_plain(source) else State.EDITED
    if found is None:
        return Finding(edited)
    if isinstance(job, RuntimeJob):
        state = (
            State.FRESH if found.inputs == stamp.runtime_digest() else State.OUTDATED
        )
        return Finding(state if found.intact else edited)
    imports = tuple(job.grammar.parent / name for name in found.imports)
    absent = tuple(job.grammar.parent / name for name in found.absent)
    if not found.intact:
        return Finding(edited, imports, absent)
    state = State.FRESH if _matches(job, found) else State.OUTDATED
    return Finding(state, imports, absent)


def _content(output: Path) -> str:
    try:
        mode = output.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        return ""
    if not (stat.S_ISREG(mode) or stat.S_ISDIR(mode)):
        return ""  # reading a device or a pipe could wait for ever
    return output.read_bytes().decode("utf-8-sig", "surrogateescape")


def _matches(job: Job, found: stamp.Stamp) -> bool:
    try:
        if not job.grammar.is_file():
            return False  # a pipe can be read only once, and that is for the reader
        if any(os.path.isfile(job.grammar.parent / name) for name in found.absent):
            return False
        origin = provenance.on_disk(
            job.grammar,
            job.notation,
            job.encoding,
            job.settings,
            found.imports,
            found.absent,
        )
    except (OSError, GrammarError):
        return False
    return stamp.inputs_digest(origin, job.options) == found.inputs
