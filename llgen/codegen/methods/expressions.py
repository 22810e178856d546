"""The variables and values of one function, in Python."""

import ast
import builtins
import re
from collections.abc import Mapping
from dataclasses import dataclass

from llgen.codegen import identifiers, literals
from llgen.codegen.identifiers import Namespace
from llgen.codegen.module_names import ModuleNames
from llgen.ir.values import (
    Compose,
    Cursor,
    Formula,
    MakeInstance,
    MakeList,
    MakeNode,
    Role,
    RunCode,
    TokenAs,
    Value,
    Variable,
)
from llgen.semantics.snippets import Snippet

# The variables that any method may have.
_LOCALS = frozenset({"kinds", "kind", "min_precedence", "state", "alternative", "_"})
_OWN_NAMES = (*_LOCALS, "self", "l", "I", "O", "len")


@dataclass(frozen=True, slots=True)
class Helper:
    """An action as a function of its own, where it cannot be inlined in a method."""

    name: str
    parameters: tuple[tuple[str, str], ...]
    returns: str
    body: str


class Expressions:
    """Names the variables of one method, and writes its values as expressions."""

    def __init__(
        self, values: list[Value], naming: ModuleNames, helpers: dict[RunCode, Helper]
    ) -> None:
        self.naming = naming
        self.helpers = helpers
        self.codes = [
            value.maker
            for value in values
            if isinstance(value, Compose) and isinstance(value.maker, RunCode)
        ]
        variables = list(dict.fromkeys(v for v in values if isinstance(v, Variable)))
        labels, module = self.labels(), naming.space.taken
        space = Namespace(
            _OWN_NAMES, lambda name: name in module and name not in labels
        )
        for code in self.codes:
            snippet = code.snippet
            space.taken |= (snippet.free | snippet.fixed) - set(code.labels)
        for variable in variables:
            space.taken.update(re.findall(r"\w+", naming.spell(variable.type)))
        self.names: dict[Variable, str] = {}
        for variable in sorted(variables, key=lambda each: each.role.value):
            if variable.role is Role.LABEL and not variable.hint.startswith("__"):
                wanted = identifiers.identifier(variable.hint)
            else:
                wanted = identifiers.variable_name(variable.hint)
                if hasattr(builtins, wanted) or wanted in _OWN_NAMES:
                    wanted += "_"
            self.names[variable] = space.numbered(wanted)

    def labels(self) -> set[str]:
        """The labels that may shadow a global name, since no method needs that one."""
        found = {label for code in self.codes for label in code.labels}
        # Constants are in capitals.
        return {n for n in found - self.naming.offered - {"typing"} if n[0].islower()}

    def of(self, value: Value, cursor: Mapping[Value, str] = {}) -> str:
        """A value's source. `cursor` has that of the current token or call."""
        match value:
            case Variable():
                return self.names[value]
            case Cursor.POSITION:
                return "self.position"
            case Cursor() | TokenAs():
                return cursor[value]
            case Compose(_, arguments):
                return self.composed(value, [self.of(a, cursor) for a in arguments])

    def composed(self, value: Compose, parts: list[str]) -> str:
        arguments = value.arguments
        match maker := value.maker:
            case MakeList(spliced):
                items = ("*" * s + part for s, part in zip(spliced, parts, strict=True))
                return f"[{', '.join(items)}]"
            case MakeNode(kind, collapse):
                children, first, stop = parts
                name = literals.string(kind)
                node = f"Node({name}, {children}, self.source, {first}, {stop})"
                if arguments[2] is Cursor.POSITION:
                    node = f"self.node({name}, {children}, {first})"
                if collapse:
                    return f"{children}[0] if len({children}) == 1 else {node}"
                return node
            case MakeInstance(alias):
                fields = ", ".join([*parts[:-2], "self.source", *parts[-2:]])
                return f"{self.naming.classes[alias]}({fields})"
            case RunCode():
                return self.code(maker, parts, arguments)
            case Formula(template):
                return template.format(*parts)

    def code(
        self, code: RunCode, parts: list[str], arguments: tuple[Value, ...]
    ) -> str:
        """The grammar's own code, inlined or as a call of a `Helper`."""
        snippet = code.snippet
        spelled = dict(zip(code.labels, parts, strict=True))
        if _can_inline(snippet, spelled):
            return enclosed(snippet.respelled(spelled, code.texts), snippet)
        own = ["self"] if "self" in snippet.free - set(code.labels) else []
        if code not in self.helpers:
            parameters = [(name, "Parser") for name in own] + [
                (label, self.naming.spell(argument.type))
                for label, argument in zip(code.labels, arguments, strict=True)
                if isinstance(argument, Variable)
            ]
            text = snippet.respelled(
                {label: label for label in code.labels}, code.texts
            )
            hint = "do" if code.is_effect else code.kind or "if"
            self.helpers[code] = Helper(
                self.naming.space.numbered(f"_{identifiers.variable_name(hint)}_code"),
                tuple(parameters),
                "None" if code.is_effect else self.naming.spell(code.type),
                "return " * (not code.is_effect) + enclosed(text, snippet),
            )
        return f"{self.helpers[code].name}({', '.join(own + parts)})"


def _can_inline(snippet: Snippet, labels: Mapping[str, str]) -> bool:
    """Whether each name would mean inside a method what it means in the grammar."""
    if snippet.bound or snippet.mangled or _LOCALS & snippet.free - labels.keys():
        return False
    if isinstance(snippet.tree, ast.Lambda):  # linters refuse to see one assigned
        return False
    # A closure must keep this iteration's values, not see those of a later one.
    return not any(
        label in snippet.captured or (label in snippet.fixed and name != label)
        for label, name in labels.items()
    )


def enclosed(text: str, snippet: Snippet) -> str:
    """A snippet's text, in brackets if it needs them to be an operand."""
    if snippet.is_statement:
        return text
    if "\n" in text or "#" in text:
        return f"(\n{text}\n)"
    return text if snippet.bare else f"({text})"
