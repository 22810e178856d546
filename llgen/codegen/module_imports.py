"""The head of a parser's module: what it imports, and the Python that it needs."""

import ast
from dataclasses import dataclass

from llgen.codegen import shared_runtime
from llgen.codegen.imports import import_block
from llgen.codegen.module import ModulePlan
from llgen.codegen.module_names import CHECKING_FLAG
from llgen.codegen.runtime import Bundle
from llgen.semantics.blocks import imported


@dataclass(frozen=True, slots=True)
class ModuleImports:
    """Blocks of import statements, in the order in which they stand."""

    first: str  # those before the test of Python's version, if there is one
    main: str
    has_flag: bool  # whether they bring TYPE_CHECKING
    checking: str  # those for type checkers
    shared: shared_runtime.Imports | None


def module_imports(
    plan: ModulePlan, runtime: Bundle | None, code: str
) -> ModuleImports:
    """`code` is all of the module but its head, with the `runtime` unless that is shared."""
    statements, shared = ["from __future__ import annotations"], None
    if plan.shared:
        shared = shared_runtime.imports_for(code, plan.renaming, plan.exports)
        statements += shared.statements
        types = (f"from {plan.shared.module} import {n}" for n in shared.checking_names)
        checking = [*shared.checking_statements, *types]
    elif runtime:
        statements += runtime.imports
        checking = list(runtime.checking_imports)
    statements += ["import typing"] if plan.overloads else []
    statements += plan.code_imports
    present = imported(ast.parse("\n".join(statements)))
    futures = [line for line in statements if line.startswith("from __future__ ")]
    first = [*futures, "import sys"] if plan.needs else []
    return ModuleImports(
        import_block(first),
        import_block(line for line in statements if line not in first),
        CHECKING_FLAG in present,
        import_block(n for n in set(checking) if imported(ast.parse(n)) - present),
        shared,
    )
