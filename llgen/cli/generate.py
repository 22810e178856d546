"""`llgen generate`."""

import functools
from collections.abc import Sequence
from pathlib import Path

import click
from click.core import ParameterSource

from llgen.cli import terminal
from llgen.cli.options import arguments
from llgen.cli.options.arguments import STANDARD_STREAM
from llgen.cli.options.settings import settings_options
from llgen.options import EXTRAS, Options, Settings
from llgen.project import configuration, generation
from llgen.project.configuration import ConfigurationError
from llgen.project.freshness import State, examine
from llgen.project.generation import Outcome, Status
from llgen.project.jobs import (
    Job,
    RuntimeJob,
    clashes,
    default_output,
    sharing,
    with_runtimes,
)
from llgen.project.provenance import Reading

_PER_PARSER = (
    "output",
    "runtime",
    "notation",
    "encoding",
    "k",
    "strict",
    "plain",
    "extras",
    *Settings._fields,
)


@click.command()
@click.argument("grammars", metavar="[GRAMMAR]...", nargs=-1, type=arguments.FILE)
@click.option(
    "-o",
    "--output",
    type=arguments.FILE,
    metavar="OUT",
    callback=arguments.file_name,
    help="The file to write; - prints it.  [default: <stem>_parser.py beside GRAMMAR]",
)
@click.option(
    "--runtime",
    type=arguments.FILE,
    metavar="FILE",
    callback=arguments.file_name,
    help="Put the runtime into this file, which parsers can share, and import it.",
)
@click.option("--check", is_flag=True, help="Write nothing; name each stale parser.")
@click.option(
    "--require-tracked",
    is_flag=True,
    help="Fail if git neither tracks nor ignores a generated file.",
)
@click.option("--watch", is_flag=True, help="Regenerate on each save, until Ctrl-C.")
@click.option(
    "--force", is_flag=True, help="Write even over a fresh parser or a foreign file."
)
@click.option(
    "--with",
    "extras",
    multiple=True,
    type=click.Choice(EXTRAS),
    help="Add an optional part to the module: complete for prompts, edit for comments and"
    " changes, lark for to_lark, stream for one item at a time.",
)
@arguments.notation_option
@arguments.encoding_option
@settings_options
@arguments.lookahead_option()
@arguments.strict_option
@click.option(
    "--plain", is_flag=True, help="Write the short parser of the textbook, for LL(1)."
)
def command(
    grammars: tuple[str, ...],
    output: str | None,
    runtime: str | None,
    check: bool,
    require_tracked: bool,
    watch: bool,
    force: bool,
    extras: tuple[str, ...],
    notation: str | None,
    encoding: str | None,
    settings: Settings,
    k: int | None,
    strict: bool,
    plain: bool,
) -> None:
    """Write a grammar's parser, unless it is up to date.

    With no GRAMMAR, write all that [[tool.llgen.parsers]] lists in the nearest
    pyproject.toml. A GRAMMAR of - is standard input.

    \b
    Example:
      llgen generate query.llg -o mypkg/query_parser.py
      llgen generate mypkg/a.llg mypkg/b.llg --runtime mypkg/_runtime.py
      llgen generate expression.bnf --plain
      llgen generate --watch
      llgen generate --check
    """
    _refuse_misuse(grammars, output, check, require_tracked, watch, force)
    options = Options(k, strict, plain, tuple(sorted(set(extras))))
    if output == STANDARD_STREAM or (output is None and STANDARD_STREAM in grammars):
        if runtime is not None:
            raise click.UsageError(
                "--runtime needs a file for the parser: add -o FILE."
            )
        _print_parser(
            arguments.read(grammars[0], notation, encoding, settings), options
        )
        return

    project_file = None
    if grammars:
        jobs: Sequence[Job] = [
            Job(
                path,
                Path(output or default_output(path)),
                notation,
                encoding,
                options,
                settings,
            )
            for path in dict.fromkeys(map(Path, grammars))
        ]
        try:
            if runtime is not None:
                jobs = [sharing(job, Path(runtime), Path()) for job in jobs]
        except ValueError as problem:
            raise terminal.Failure(str(problem), terminal.UNUSABLE) from None
        if clash := next(clashes(jobs), None):
            raise terminal.Failure(clash, terminal.UNUSABLE)
    else:
        try:
            project_file, jobs = configuration.find()
        except ConfigurationError as error:
            raise SystemExit(_announce(error)) from None

    if watch:
        _watch(jobs, project_file, force)
        return
    all_jobs = with_runtimes(jobs)
    if check:
        statuses = [_check(job) for job in all_jobs]
    else:
        reading = None
        if STANDARD_STREAM in grammars:
            reading = arguments.read(STANDARD_STREAM, notation, encoding, settings)
        statuses = [_announce(_run(job, force, reading)) for job in all_jobs]
    if require_tracked:
        statuses.append(_check_tracked(all_jobs))
    raise SystemExit(max(statuses))


def _refuse_misuse(
    grammars: Sequence[str],
    output: str | None,
    check: bool,
    require_tracked: bool,
    watch: bool,
    force: bool,
) -> None:
    context = click.get_current_context()
    if not grammars:
        flags = {option.name: option.opts[-1] for option in context.command.params}
        for name in _PER_PARSER:
            if context.get_parameter_source(name) is not ParameterSource.DEFAULT:
                key = "with" if name == "extras" else name
                context.fail(
                    f'{flags[name]} needs a GRAMMAR. For a parser in pyproject.toml, set "{key}" '
                    "under its [[tool.llgen.parsers]]."
                )
    if len(grammars) > 1 and output is not None:
        context.fail("-o names one file, so it takes one GRAMMAR.")
    if len(grammars) > 1 and STANDARD_STREAM in grammars:
        context.fail("Standard input must be the only GRAMMAR.")
    if check and (watch or force):
        context.fail(
            "--check writes nothing, so --watch and --force do not go with it."
        )
    if require_tracked and watch:
        context.fail("--require-tracked does not go with --watch.")
    if (check or watch or require_tracked) and STANDARD_STREAM in (*grammars, output):
        context.fail(
            "--check, --watch and --require-tracked need files, "
            "not standard input or output."
        )


def _print_parser(reading: Reading, options: Options) -> None:
    with terminal.progress("Generating the parser") as progress:
        source, warnings = generation.render(reading, options, progress=progress)
    terminal.report(warnings)
    terminal.write_document(source)


def _run(job: Job | RuntimeJob, force: bool, reading: Reading | None = None) -> Outcome:
    with terminal.progress(f"Generating {job.output}") as progress:
        return generation.regenerate(
            job, force=force, reading=reading, progress=progress
        )


def _check(job: Job | RuntimeJob) -> int:
    """Say whether a file is stale, and give the exit status for that."""
    try:
        if isinstance(job, Job):
            job.grammar.open("rb").close()
        state = examine(job).state
    except OSError as error:
        terminal.file_failure("read", error.filename or job.output, error).show()
        return terminal.UNUSABLE
    if state is State.FRESH:
        return 0
    terminal.write(f"{job.output} {state.value}")
    return terminal.FAULT


def _check_tracked(jobs: Sequence[Job | RuntimeJob]) -> int:
    """Name the outputs that a commit would lack, and give the exit status for that."""
    from llgen.project.tracking import untracked

    try:
        files = untracked(job.output for job in jobs)
    except OSError as error:
        raise terminal.file_failure("ask", "git for its files", error) from error
    for file in files:
        terminal.write(f"{file} is not tracked by git: add it, or ignore it")
    return terminal.FAULT if files else 0


def _watch(jobs: Sequence[Job], project_file: Path | None, force: bool) -> None:
    try:
        from llgen.project.watching import watch

        terminal.say("Watching for changes. Press Ctrl-C to stop.")
        for event in watch(jobs, project_file, functools.partial(_run, force=force)):
            _announce(event)
    except KeyboardInterrupt:
        terminal.say("Stopped watching.")


def _announce(event: Outcome | ConfigurationError) -> int:
    """Print what has happened, and give the exit status for it."""
    if isinstance(event, ConfigurationError):
        for problem in event.problems:
            terminal.complain(problem)
        return terminal.UNUSABLE

    terminal.report(event.diagnostics)
    match event.status:
        case Status.FRESH:
            terminal.write(f"{event.job.output} {State.FRESH.value}")
        case Status.WRITTEN:
            if event.remark is not None:
                terminal.warn(event.remark)
            if event.job.output.is_file():  # else it is a pipe that takes the parser
                terminal.write(f"wrote {event.job.output}")
        case Status.ILLEGIBLE | Status.BROKEN:
            terminal.complain(f"{event.job.output} was not written")
            return terminal.FAULT
        case Status.BLOCKED:
            terminal.complain(str(event.remark))
            return terminal.UNUSABLE
    return 0
