"""`[[tool.llgen.parsers]]` in pyproject.toml.

Users keep these tables for years, so a key never changes its meaning or goes away.
"""

import json
import os
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from llgen.grammar.limits import MAX_LOOKAHEAD
from llgen.notations import NOTATIONS
from llgen.options import EXTRAS, LEXERS, Options, Settings
from llgen.project.jobs import Job, clashes, default_output, sharing
from llgen.project.provenance import is_encoding

FILE_NAME = "pyproject.toml"
EXAMPLE = """\
[[tool.llgen.parsers]]
grammar = "grammars/query.llg"
output = "mypkg/query_parser.py\""""

_KEYS: dict[str, type] = {
    "grammar": str,
    "output": str,
    "notation": str,
    "encoding": str,
    "k": int,
    "strict": bool,
    "plain": bool,
    "with": list,
    "runtime": str,  # or false, for a parser that is not to share that of [tool.llgen]
    "start": list,
    "import_paths": list,
    "ignore_case": bool,
    "keep_all_tokens": bool,
    "placeholders": bool,
    "lexer": str,
}
_TYPE_NAMES: dict[type, str] = {
    str: "a string",
    int: "an integer",
    float: "a float",
    bool: "a boolean",
    list: "an array",
    dict: "a table",
}


class Project(NamedTuple):
    """A pyproject.toml and the parsers that it lists."""

    file: Path
    jobs: tuple[Job, ...]


class ConfigurationError(Exception):
    """The configuration cannot be used. Each of the `problems` names its cause."""

    def __init__(self, problems: Iterable[str]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(self.problems)


def find() -> Project:
    """The nearest project with `[tool.llgen]`, from the current folder upwards.

    The search ends at the root of a git checkout: what lies above is someone else's.
    """
    try:
        here = Path.cwd()
    except OSError as error:
        raise ConfigurationError(["the current folder no longer exists"]) from error
    for folder in (here, *here.parents):
        file = Path(os.path.relpath(folder / FILE_NAME))
        if os.path.isfile(file) and (table := _llgen_table(file)) is not None:
            return _project(file, table)
        if os.path.exists(folder / ".git"):
            break
    raise ConfigurationError(
        [
            f"no grammar was given, and no {FILE_NAME} here or above has [tool.llgen]. "
            f"Name a grammar, or list your parsers there:\n\n{EXAMPLE}"
        ]
    )


def read(file: Path) -> Project:
    """The project that one pyproject.toml describes."""
    table = _llgen_table(file)
    return _project(file, {} if table is None else table)


def read_toml(file: Path) -> dict[str, Any]:
    """The whole of a TOML file."""
    try:
        return tomllib.loads(file.read_bytes().decode("utf-8-sig"))
    except OSError as error:
        problem = f"cannot read {file}: {error.strerror}"
    except UnicodeDecodeError:
        problem = f"{file}: not valid TOML: it must be saved as UTF-8"
    except (ValueError, RecursionError) as error:
        problem = f"{file}: not valid TOML: {error}"
    raise ConfigurationError([problem])


def _llgen_table(file: Path) -> object:
    tools = read_toml(file).get("tool")
    return tools.get("llgen") if isinstance(tools, dict) else None


def _project(file: Path, table: Any) -> Project:
    problems = list(_table_problems(table))
    jobs = []
    for number, entry in enumerate([] if problems else table["parsers"], start=1):
        job = _job(entry, file.parent)
        for_all = None if job.options.plain else table.get("runtime")
        try:
            if runtime := entry.get("runtime", for_all):
                job = sharing(job, file.parent / runtime, file.parent)
        except ValueError as problem:
            problems.append(_in_entry(number, str(problem)))
        jobs.append(job)
    if problems := problems or list(clashes(jobs)):
        raise ConfigurationError(f"{file}: {problem}" for problem in problems)
    return Project(file, tuple(jobs))


def _job(entry: Mapping[str, Any], folder: Path) -> Job:
    grammar = folder / entry["grammar"]
    return Job(
        grammar,
        folder / entry["output"] if "output" in entry else default_output(grammar),
        entry.get("notation"),
        entry.get("encoding"),
        Options(
            entry.get("k"),
            entry.get("strict", False),
            entry.get("plain", False),
            tuple(sorted(set(entry.get("with", ())))),
        ),
        Settings(
            tuple(_listed("start", entry.get("start", ()))),
            tuple(str(folder / path) for path in entry.get("import_paths", ())),
            entry.get("ignore_case", False),
            entry.get("keep_all_tokens", False),
            entry.get("placeholders"),
            entry.get("lexer"),
        ),
    )


def _listed(key: str, value: Any) -> Any:
    """One start rule needs no brackets."""
    return [value] if key == "start" and isinstance(value, str) else value


def _table_problems(table: object) -> Iterator[str]:
    if not isinstance(table, dict):
        yield f"tool.llgen must be a table, not {_type_name(table)}"
        return
    for key in table:
        if key == "runtime":
            yield from (f"[tool.llgen]: {p}" for p in _value_problems(key, table[key]))
        elif key in _KEYS:
            yield f'[tool.llgen]: the key "{key}" belongs under [[tool.llgen.parsers]]'
        elif key != "parsers":
            yield f"[tool.llgen]: {_unknown(key, ['parsers', 'runtime'])}"
    entries = table.get("parsers", [])
    if table.keys() <= {"runtime"} or table.get("parsers") == []:
        yield f"tool.llgen.parsers lists no parser. Add one like this:\n\n{EXAMPLE}"
    elif not isinstance(entries, list):
        yield (
            f"tool.llgen.parsers must be an array of tables, not {_type_name(entries)}: "
            "write [[tool.llgen.parsers]], with double brackets"
        )
    else:
        for number, entry in enumerate(entries, start=1):
            for problem in _entry_problems(entry):
                yield _in_entry(number, problem)


def _in_entry(number: int, problem: str) -> str:
    return f"entry {number} of [[tool.llgen.parsers]]: {problem}"


def _entry_problems(entry: object) -> Iterator[str]:
    if not isinstance(entry, dict):
        yield f'must be a table with the key "grammar", not {_type_name(entry)}'
        return
    if "grammar" not in entry:
        yield 'the key "grammar" is missing'
    for key, written in entry.items():
        yield from _value_problems(key, _listed(key, written))


def _value_problems(key: str, value: object) -> Iterator[str]:
    if key not in _KEYS:
        yield _unknown(key, list(_KEYS))
    elif key == "runtime" and value is False:
        return
    elif type(value) is not _KEYS[key]:
        yield f'"{key}" must be {_TYPE_NAMES[_KEYS[key]]}, not {_type_name(value)}'
    elif wanted := _unmet_demand(key, value):
        yield f'"{key}" must be {wanted}, not {json.dumps(value, default=str)}'


def _unmet_demand(key: str, value: Any) -> str | None:
    match key:
        case "grammar" | "output" | "runtime" if value == "-" or not _names_a_file(
            value
        ):
            return "the path of a file"
        case "notation" if value not in NOTATIONS:
            return f"one of {', '.join(NOTATIONS)}"
        case "encoding" if not is_encoding(value):
            return "a text encoding that Python knows"
        case "k" if not 1 <= value <= MAX_LOOKAHEAD:
            return f"from 1 to {MAX_LOOKAHEAD}"
        case "lexer" if value not in LEXERS:
            return f"one of {', '.join(LEXERS)}"
        case "with" if not all(name in EXTRAS for name in value):
            return f"an array of these: {', '.join(EXTRAS)}"
        case "start" if not value or not all(isinstance(v, str) for v in value):
            return "the name of a rule, or an array of them"
        case "import_paths" if not all(
            isinstance(v, str) and "\0" not in v for v in value
        ):
            return "an array of folders"
    return None


def _names_a_file(path: str) -> bool:
    return bool(os.path.basename(path)) and "\0" not in path


def _unknown(key: str, known: list[str]) -> str:
    import difflib

    close = difflib.get_close_matches(key, known, n=1)
    hint = f'did you mean "{close[0]}"?' if close else f"known: {', '.join(known)}"
    return f"unknown key {json.dumps(key)} ({hint})"


def _type_name(value: object) -> str:
    return _TYPE_NAMES.get(type(value), "a date or time")
