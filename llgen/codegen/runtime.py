"""The files of `templates/runtime`, as pieces of one module."""

import ast
import functools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from llgen.grammar.graphs import components
from llgen.resources import templates
from llgen.semantics import python
from llgen.semantics.blocks import imported


@dataclass(frozen=True, slots=True)
class Piece:
    """A file without its imports. `checking` is what it gives to type checkers alone.

    `members` is the body of its class whose name ends in Mixin, which goes into Parser.
    """

    name: str
    needs: tuple[str, ...]
    imports: tuple[str, ...]
    checking: tuple[str, ...]
    body: str
    members: str


@functools.cache
def _paths() -> dict[str, Path]:
    """Each file by its name, which no other folder of the runtime may repeat."""
    return {path.stem: path for path in sorted(templates().glob("runtime/**/*.py"))}


@functools.cache
def piece(name: str) -> Piece:
    text = _paths()[name].read_text(encoding="utf-8")
    # The head ends with the last import, or with the block for type checkers.
    lines = r"(?:(?:import |from |TYPE_CHECKING =|if TYPE_CHECKING:|    |\)).*\n|\n)*"
    head = re.match(rf'(?s:""".*?""")\n{lines}', text)
    assert head, name
    needs, imports, checking = [], [], []
    for statement in ast.parse(head[0]).body[1:]:
        match statement:
            case ast.ImportFrom(module=str(module), level=1 | 2):
                needs.append(module.rpartition(".")[2])
            case ast.Import() | ast.ImportFrom():
                imports.append(ast.unparse(statement))
            case ast.If(body=block):
                checking += [
                    ast.unparse(inner).replace("'", '"')
                    for inner in block
                    if not (isinstance(inner, ast.ImportFrom) and inner.level)
                ]
    body, reader = without_class(text[head.end() :], r"_\w*Mixin")
    members = re.sub(r'\Aclass .*\n(    """.*"""\n\n)?', "", reader)
    return Piece(
        name, tuple(sorted(needs)), tuple(imports), tuple(checking), body, members
    )


def without_class(body: str, name: str) -> tuple[str, str]:
    """Some source without the class that matches `name`, and that class, if any."""
    found = re.search(rf"^class {name}\b.*\n(?:    .*\n|\n)*", body + "\n", re.M)
    if found is None:
        return body.strip("\n"), ""
    rest = body[: found.start()] + body[found.end() :]
    return rest.strip("\n"), found[0].strip("\n")


def pieces(names: Iterable[str]) -> list[Piece]:
    """These files and those that they need, each after the ones it needs."""
    order = components(names, lambda name: piece(name).needs)
    return [piece(name) for component in order for name in component]


def _texts(extras: tuple[str, ...]) -> list[str]:
    """Of the files in `extras/`, only these: the others' names are free for users."""
    return [
        path.read_text(encoding="utf-8")
        for name, path in _paths().items()
        if path.parent.name != "extras" or name in extras
    ]


@functools.cache
def global_names(extras: tuple[str, ...] = ()) -> frozenset[str]:
    """Every name that some piece defines or reads at module level, builtins included."""
    tables = (table for text in _texts(extras) for table in python.scopes(text))
    names = {s.get_name() for t in tables for s in t.get_symbols() if s.is_global()}
    return frozenset(names - {"annotations"})


@functools.cache
def imports(extras: tuple[str, ...] = ()) -> frozenset[tuple[str, str]]:
    """What the pieces import, which a grammar's code may therefore import too."""
    lines = (
        re.findall(r"^ *((?:import|from \w[\w.]* import) [\w., ]+)$", text, re.M)
        for text in _texts(extras)
    )
    return imported(ast.parse("\n".join(line for some in lines for line in some)))
