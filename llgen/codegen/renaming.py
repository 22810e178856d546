"""New spellings for the runtime's private names, where a grammar has the same ones.

If a grammar's code defines `_Stack`, the runtime's class becomes `_Stack_`. So a
release can add private names, and a stored grammar's code still stands as written.
"""

import ast
import re
from dataclasses import dataclass

from llgen.semantics.python import extent

# The names that cannot change. To add one would forbid it to stored grammars.
_FIXED = frozenset(
    {
        *("_assemble", "_excerpt", "_unpickle_source"),  # pickles hold them
        *("_LEXER", "_decode"),  # the command line reads them
        *("_BAD", "_END", "_Outline", "_trees"),  # they stand among the grammar's code
        "_thread",  # a module
    }
)


def can_be_renamed(name: str) -> bool:
    return name.startswith("_") and not name.startswith("__") and name not in _FIXED


@dataclass(frozen=True, slots=True)
class Renaming:
    """Pairs of an old name and a new one. It is false if there are none."""

    pairs: tuple[tuple[str, str], ...] = ()

    def __bool__(self) -> bool:
        return bool(self.pairs)

    def everywhere(self, text: str) -> str:
        """Rename in code and in strings, which in the runtime can be annotations."""
        if not self:
            return text
        names = dict(self.pairs)
        return re.sub(r"\b_\w+", lambda word: names.get(word[0], word[0]), text)

    def outside_strings(self, code: str) -> str:
        """Rename in code only, for tables whose strings come from the grammar."""
        if not self:
            return code
        names = dict(self.pairs)
        uses = [
            (*extent(code, node), names[node.id])
            for node in ast.walk(ast.parse(code))
            if isinstance(node, ast.Name) and node.id in names
        ]
        for start, end, name in sorted(uses, reverse=True):
            code = code[:start] + name + code[end:]
        return code
