"""The import block of a module, merged and sorted as isort would have it."""

import ast
import sys
from collections import defaultdict
from collections.abc import Iterable


def import_block(statements: Iterable[str]) -> str:
    """One block from import statements, merged by module unless they have a comment."""
    lines: dict[tuple[int, bool, str, str], str] = {}
    members: dict[str, set[str]] = defaultdict(set)
    for text in statements:
        for statement in ast.parse(text).body:
            if isinstance(statement, ast.ImportFrom):
                module = "." * statement.level + (statement.module or "")
                for alias in statement.names:
                    name = ast.unparse(alias)
                    if "#" in text:
                        lines[_key(module, True, text)] = text
                    elif alias.asname or name == "*":
                        lines[_key(module, True, name)] = f"from {module} import {name}"
                    else:
                        members[module].add(name)
            elif isinstance(statement, ast.Import):
                for alias in statement.names[: 1 if "#" in text else None]:
                    line = text if "#" in text else f"import {ast.unparse(alias)}"
                    lines[_key(alias.name, False, alias.asname or "")] = line
    for module, names in members.items():
        ordered = sorted(
            names, key=lambda n: (not n.isupper(), n.islower(), n.lower(), n)
        )
        lines[_key(module, True, "")] = f"from {module} import {', '.join(ordered)}"
    sections: dict[int, list[str]] = defaultdict(list)
    for key in sorted(lines):
        sections[key[0]].append(lines[key])
    return "\n\n".join("\n".join(dict.fromkeys(each)) for each in sections.values())


def _key(module: str, is_from: bool, rest: str) -> tuple[int, bool, str, str]:
    package = module.partition(".")[0]
    if package == "__future__":
        section = 0
    elif package in sys.stdlib_module_names:
        section = 1
    else:
        section = 2 if package else 3
    return section, is_from, module.lower(), module + rest
