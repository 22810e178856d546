"""From a grammar to its parser's source, and on to the file if that is stale."""

from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, GrammarError, error
from llgen.options import Options, Progress, silently
from llgen.project import provenance, stamp
from llgen.project.freshness import State, examine
from llgen.project.jobs import Job, RuntimeJob, shadow_warning
from llgen.project.provenance import Reading
from llgen.project.writing import write_atomically

# The files that are someone's own work, or that something else needs.
_KEPT = {
    State.FOREIGN: "which llgen did not write",
    State.CARRIED_ON: "a plain parser that has been edited",
    State.A_PARSER: "which is a parser",
    State.A_RUNTIME: "which is a shared runtime",
}


class Rendered(NamedTuple):
    """A parser's source, the warnings about its grammar, and notes on the Python it needs."""

    source: str
    warnings: tuple[Diagnostic, ...]


class Status(Enum):
    """How a job ended. Only WRITTEN changes the output."""

    FRESH = auto()
    WRITTEN = auto()
    ILLEGIBLE = auto()  # the grammar is at fault, and what it imports is not known
    BROKEN = auto()  # the grammar is at fault
    BLOCKED = auto()  # a file cannot be read, or cannot or must not be written

    @property
    def failed(self) -> bool:
        return self not in (Status.FRESH, Status.WRITTEN)


class Outcome(NamedTuple):
    """What became of a job.

    `imports` are the other files that it is known to depend on, some by their absence.
    `remark` is the reason if it is BLOCKED, and otherwise a warning.
    """

    job: Job | RuntimeJob
    status: Status
    imports: tuple[Path, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    remark: str | None = None


def render(
    reading: Reading,
    options: Options,
    *,
    for_file: bool = True,
    progress: Progress = silently,
) -> Rendered:
    """Raises GrammarError. Source that is only to be run gets no header or formatting."""
    header = stamp.header(reading.origin, options) if for_file else ""
    if options.plain and options.extras:
        message = f"a plain parser cannot be generated --with {options.extras[0]}"
        span = reading.grammar.rules[0].span
        raise GrammarError(
            [error(Code.UNSUPPORTED, message, span, "leave out --plain")]
        )
    if options.plain:
        from llgen.plain.module import plain_parser

        source, found = plain_parser(reading.grammar, header, formatted=for_file)
    else:
        from llgen import pipeline

        built = pipeline.build(reading.grammar, options, notes=False, progress=progress)
        progress("writing the methods")
        source = pipeline.render(built, header, formatted=for_file)
        found = built.report.diagnostics
    if for_file:
        source = stamp.seal(source)
    shown = (
        d for d in found if d.severity == "warning" or d.code is Code.PYTHON_VERSION
    )
    return Rendered(source, tuple(shown))


def runtime_source() -> str:
    """The whole of a shared runtime's file."""
    from llgen.codegen import shared_runtime

    return stamp.seal(shared_runtime.source(stamp.runtime_header()))


def regenerate(
    job: Job | RuntimeJob,
    *,
    force: bool = False,
    reading: Reading | None = None,
    progress: Progress = silently,
) -> Outcome:
    """Write a job's output unless it is fresh. No fault of the user's is raised.

    `force` writes it whatever is there. `reading` stands in for the grammar's file.
    """
    imports: tuple[Path, ...] = ()
    doing = f"write {job.output}"  # what is there is read only to that end
    try:
        state = State.MISSING
        if not force:
            found = examine(job)
            state, imports = found.state, found.imports + found.absent
        if state is State.FRESH and (reading is None or isinstance(job, RuntimeJob)):
            return Outcome(job, Status.FRESH, imports)
        if state in _KEPT:
            return Outcome(job, Status.BLOCKED, remark=_refusal(job, state))

        if isinstance(job, RuntimeJob):
            source, warnings = Rendered(runtime_source(), ())
        else:
            doing = f"read {job.grammar}"
            if reading is None:
                reading = provenance.read_file(
                    job.grammar, job.notation, job.encoding, job.settings
                )
            imports = reading.grammar.imports + reading.grammar.absent_imports
            source, warnings = render(reading, job.options, progress=progress)
            if job.runtime and not _is_fresh(job.runtime):
                reason = f"{job.output} was not written, since its runtime was not"
                return Outcome(job, Status.BLOCKED, imports, remark=reason)

        doing = f"write {job.output}"
        write_atomically(job.output, source)
    except OSError as fault:
        reason = f"cannot {doing}: {fault.strerror or fault}"
        return Outcome(job, Status.BLOCKED, imports, remark=reason)
    except GrammarError as fault:
        status = Status.ILLEGIBLE if reading is None else Status.BROKEN
        return Outcome(job, status, imports, fault.diagnostics)
    if state is State.EDITED:
        remark: str | None = f"{job.output} had been edited, and the edits are replaced"
    else:
        remark = shadow_warning(job.output)
    return Outcome(job, Status.WRITTEN, imports, warnings, remark)


def _is_fresh(runtime: RuntimeJob) -> bool:
    try:
        return examine(runtime).state is State.FRESH
    except OSError:
        return False


def _refusal(job: Job | RuntimeJob, state: State) -> str:
    return (
        f"refusing to overwrite {job.output}, {_KEPT[state]}; "
        "choose another output, or run `llgen generate` with --force"
    )
