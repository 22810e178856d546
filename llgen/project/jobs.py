"""The files to keep up to date: parsers, and the runtimes that some of them share."""

import os
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from llgen.options import AS_WRITTEN, Options, Settings
from llgen.project.runtime_import import import_name


class RuntimeJob(NamedTuple):
    """The file of a shared runtime, which is the same for all grammars."""

    output: Path


class Job(NamedTuple):
    """One grammar and the file that its parser goes to."""

    grammar: Path
    output: Path
    notation: str | None = None
    encoding: str | None = None
    options: Options = Options()
    settings: Settings = AS_WRITTEN
    runtime: RuntimeJob | None = None  # `options.runtime` is the name that imports it


def sharing(job: Job, runtime: Path, root: Path) -> Job:
    """The job, for a parser that imports its runtime. `root` is the project's folder.

    Raises ValueError, with a message for the user, if it could not.
    """
    if job.options.plain:
        raise ValueError("a plain parser has no runtime to share")
    try:
        name = import_name(job.output, runtime, root)
    except ValueError as reason:
        raise ValueError(
            f"{job.output} cannot import the runtime {runtime}: {reason}"
        ) from None
    options = job.options._replace(runtime=name)
    return job._replace(
        options=options, runtime=RuntimeJob(Path(os.path.normpath(runtime)))
    )


def with_runtimes(jobs: Sequence[Job]) -> list[RuntimeJob | Job]:
    """Each runtime once, and then the parsers, which are not written without theirs."""
    runtimes = {place(job.runtime.output): job.runtime for job in jobs if job.runtime}
    return [*runtimes.values(), *jobs]


def place(file: str | Path) -> str:
    """The same for all the paths that lead to one file."""
    return os.path.normcase(os.path.realpath(file))


def module_name(grammar: Path) -> str:
    """`<stem>_parser`, spelled so that an `import` statement can name it."""
    stem = unicodedata.normalize("NFKC", grammar.stem)  # as Python does to identifiers
    name = "".join(c if f"_{c}".isidentifier() else "_" for c in stem) + "_parser"
    return name if name.isidentifier() else f"_{name}"


def default_output(grammar: Path) -> Path:
    """Where a parser goes unless the user says otherwise: beside its grammar."""
    return grammar.parent / f"{module_name(grammar)}.py"


def clashes(jobs: Sequence[Job]) -> Iterator[str]:
    """A message for each output that is also that of an earlier job."""
    writers: dict[str, RuntimeJob | Job] = {}
    for job in with_runtimes(jobs):
        earlier = writers.setdefault(place(job.output), job)
        if earlier is job or isinstance(job, RuntimeJob):
            continue
        if isinstance(earlier, RuntimeJob):
            yield f"{job.output} is both a runtime and the parser of {job.grammar}"
        else:
            yield (
                f"two parsers have the output {job.output}: "
                f"those of {earlier.grammar} and {job.grammar}"
            )


def shadow_warning(output: Path) -> str | None:
    """A warning if importing `output` would be mistaken for a standard module."""
    if output.suffix != ".py" or output.stem not in sys.stdlib_module_names:
        return None
    return (
        f"{output} has the name of the standard module {output.stem}, which it hides "
        f"from scripts in its folder; {output.stem}_parser.py would not"
    )
