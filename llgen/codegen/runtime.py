"""Bundles files of the package `templates/runtime` into the text of one module.

Each file has a head, which is its docstring, its imports and its block for type checkers.
The heads are merged, less the imports of the package's own files, and the rest of each
file follows those that it imports.
"""

import ast
import functools
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

from llgen.codegen.optional_code import MARKER, specialized
from llgen.grammar.graphs import components
from llgen.resources import templates
from llgen.semantics import python
from llgen.semantics.blocks import imported

_DEFINERS = ("class ", "def ")


@dataclass(frozen=True, slots=True)
class Piece:
    """A file of the runtime, taken apart. `needs` are the other files that it imports."""

    name: str
    needs: tuple[str, ...]
    imports: tuple[str, ...]  # of the standard library
    checking_imports: tuple[str, ...]  # the same, for type checkers alone
    aliases: str  # the types that it defines for them
    body: str


@dataclass(frozen=True, slots=True)
class Bundle:
    """The parts of several pieces, merged. `apart` has definitions that are not in `body`."""

    imports: tuple[str, ...]
    checking_imports: tuple[str, ...]
    aliases: tuple[str, ...]
    body: tuple[str, ...]
    apart: dict[str, str]

    def members(self, name: str) -> str:
        """The body of a class that is `apart`, after its docstring of one line."""
        return self.apart[name].split("\n", 3)[3]


@functools.cache
def paths() -> dict[str, Path]:
    """Each file by its name, which no other folder of the runtime may repeat."""
    found = sorted(templates().glob("runtime/**/*.py"))
    return {path.stem: path for path in found if path.stem != "__init__"}


@functools.cache
def piece(name: str) -> Piece:
    text = paths()[name].read_text(encoding="utf-8")
    lines = text.split("\n")
    needs, imports, aliases = [], [], ""
    checking_imports: list[str] = []
    # Two blank lines stand before any definition, so there is no need to parse further.
    docstring, *statements = ast.parse(text.partition("\n\n\n")[0]).body
    last = docstring
    for statement in statements:
        match statement:
            case ast.ImportFrom(module=str(module), level=1 | 2):
                if MARKER not in lines[statement.lineno - 1]:
                    needs.append(module.rpartition(".")[2])
            case ast.Import() | ast.ImportFrom():
                imports.append(ast.unparse(statement))
            case ast.Assign(targets=[ast.Name("TYPE_CHECKING")]):
                pass
            case ast.If(test=ast.Name("TYPE_CHECKING"), body=block):
                own = [s for s in block if isinstance(s, ast.Import | ast.ImportFrom)]
                outer = (s for s in own if not getattr(s, "level", 0))
                checking_imports += map(ast.unparse, outer)
                types = lines[
                    (
                        own[-1].end_lineno if own else statement.lineno
                    ) : statement.end_lineno
                ]
                aliases = "\n".join(line[4:] for line in types if line)
            case _:
                break
        last = statement
    body = "\n".join(lines[last.end_lineno :]).strip("\n")
    needed = tuple(sorted(needs))
    return Piece(name, needed, tuple(imports), tuple(checking_imports), aliases, body)


def pieces(names: Iterable[str]) -> list[Piece]:
    """These files and those that they need, each after the ones it needs."""
    order = components(names, lambda name: piece(name).needs)
    return [piece(name) for component in order for name in component]


def bundle(
    files: Iterable[str], features: Collection[str], apart: Collection[str] = ()
) -> Bundle:
    """These files and all they need, with the optional code for them and the `features`.

    `apart` names classes and functions that the module wants in another place.
    """
    chosen = pieces(files)
    present = {*features, *(each.name for each in chosen)}
    bodies = []
    taken: dict[str, str] = {}
    for each in chosen:
        body = specialized(each.body, present)
        if any(f"\n{start}{n}" in f"\n{body}" for n in apart for start in _DEFINERS):
            body, definitions = _without_definitions(body, apart)
            taken |= definitions
        bodies.append(body.strip("\n"))
    aliases = (specialized(each.aliases, present).split("\n") for each in chosen)
    return Bundle(
        tuple(line for each in chosen for line in each.imports),
        tuple(line for each in chosen for line in each.checking_imports),
        tuple(dict.fromkeys(line for lines in aliases for line in lines if line)),
        tuple(filter(None, bodies)),
        {name: taken[name] for name in apart},
    )


@functools.lru_cache(maxsize=32)
def _definitions(code: str) -> list[tuple[str, int, int | None]]:
    """The name of each class and function in some code, and the range of its lines."""
    return [
        (statement.name, statement.lineno - 1, statement.end_lineno)
        for statement in ast.parse(code).body
        if isinstance(statement, ast.ClassDef | ast.FunctionDef)
    ]


def _without_definitions(
    code: str, names: Collection[str]
) -> tuple[str, dict[str, str]]:
    """Some code without the classes and functions of these names, and each of those."""
    lines, taken = code.split("\n"), {}
    for name, start, stop in reversed(_definitions(code)):
        if name in names:
            taken[name] = "\n".join(lines[start:stop])
            del lines[max(start - 2, 0) : stop]
    return "\n".join(lines), taken


def _is_among(name: str, extras: tuple[str, ...]) -> bool:
    """Of the files in `extras/`, only these count: the others' names are free for users."""
    return paths()[name].parent.name != "extras" or name in extras


@functools.cache
def global_names(extras: tuple[str, ...] = ()) -> frozenset[str]:
    """Every name that some piece defines or reads at module level, builtins included."""
    texts = (p.read_text("utf-8") for n, p in paths().items() if _is_among(n, extras))
    tables = (table for text in texts for table in python.scopes(text))
    names = {s.get_name() for t in tables for s in t.get_symbols() if s.is_global()}
    return frozenset(names - {"annotations"})


@functools.cache
def imports(extras: tuple[str, ...] = ()) -> frozenset[tuple[str, str]]:
    """What the pieces import, which a grammar's code may therefore import too."""
    chosen = (piece(n) for n in paths() if _is_among(n, extras))
    lines = [line for p in chosen for line in (*p.imports, *p.checking_imports)]
    return imported(ast.parse("\n".join(lines)))
