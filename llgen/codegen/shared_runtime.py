"""The runtime as a file of its own, and what a parser imports from it."""

import ast
import functools
import hashlib
from collections.abc import Iterable
from dataclasses import dataclass

from llgen.codegen import runtime
from llgen.codegen.identifiers import isort_order
from llgen.codegen.imports import import_block
from llgen.codegen.optional_code import FEATURES
from llgen.codegen.renaming import Renaming
from llgen.codegen.templating import template
from llgen.semantics.blocks import imported
from llgen.version import VERSION

# The names under which a parser imports the classes that it extends.
BASES = {"_BaseParser": "Parser", "_Transformer": "Transformer", "_Visitor": "Visitor"}


@functools.cache
def _whole() -> runtime.Bundle:
    """It has all optional parts, so that it is the same whichever parsers share it."""
    return runtime.bundle(runtime.paths(), FEATURES)


@functools.cache
def version() -> str:
    """llgen's version and a digest of the runtime, which can change between releases."""
    digest = hashlib.sha256("\n".join(_whole().body).encode()).hexdigest()
    return f"{VERSION}+{digest[:8]}"


def source(header: str) -> str:
    """The text of the file. `header` is whole comment lines."""
    whole = _whole()
    present = imported(ast.parse("\n".join(whole.imports)))
    lacking = (n for n in whole.checking_imports if imported(ast.parse(n)) - present)
    return template("runtime.py.jinja").render(
        header=header.rstrip("\n"),
        imports=import_block(whole.imports),
        checking_imports=import_block(lacking),
        version=version(),
        runtime=whole,
    )


@dataclass(frozen=True, slots=True)
class Imports:
    """What some code must import: to run, and for type checkers alone.

    Statements are for the standard library. The rest are names in the runtime, each with
    `as` and another if the code calls it otherwise.
    """

    statements: list[str]
    checking_statements: list[str]
    version: str
    names: list[str]
    checking_names: list[str]


def imports_for(code: str, renaming: Renaming, exports: Iterable[str]) -> Imports:
    """What a parser's `code` uses of the runtime, and of what that imports."""
    tree, whole = ast.parse(code), _whole()
    used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    used = used.union(exports, [renaming.everywhere("_VERSION")]) - _defined(code)
    spelled = dict(renaming.pairs)

    def from_runtime(names: dict[str, str]) -> list[str]:
        local = {spelled.get(name, name): there for name, there in names.items()}
        wanted = sorted(used.intersection(local), key=isort_order)
        return [local[n] if local[n] == n else f"{local[n]} as {n}" for n in wanted]

    def standard(lines: Iterable[str]) -> list[str]:
        return [n for n in lines if not used.isdisjoint(dict(imported(ast.parse(n))))]

    def own_names(lines: Iterable[str]) -> dict[str, str]:
        return {name: name for name in _defined("\n".join(lines))}

    return Imports(
        standard(whole.imports),
        standard(whole.checking_imports),
        from_runtime({"_VERSION": "_VERSION"})[0],
        from_runtime(own_names(whole.body) | BASES),
        from_runtime(own_names(whole.aliases)),
    )


@functools.lru_cache(maxsize=3)
def _defined(code: str) -> frozenset[str]:
    """The names that the statements at the top of a module define."""
    found: list[ast.expr] = []
    for statement in ast.parse(code).body:
        match statement:
            case ast.ClassDef(name=name) | ast.FunctionDef(name=name):
                found.append(ast.Name(name))
            case ast.AnnAssign(target=target):
                found.append(target)
            case ast.Assign(targets=targets):
                found += targets
    parts = (part for target in found for part in getattr(target, "elts", [target]))
    return frozenset(part.id for part in parts if isinstance(part, ast.Name))
