"""The module-level names of one generated parser, and the spelling of its types."""

import builtins
import functools
import keyword
from collections.abc import Iterable, Iterator, Sequence

from llgen.codegen import identifiers, runtime
from llgen.codegen.extras import BY_NAME
from llgen.codegen.identifiers import Namespace
from llgen.codegen.renaming import Renaming, can_be_renamed
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, error, warning
from llgen.grammar.graphs import bits
from llgen.grammar.model import Origin, Rule, Terminal, walk_rule
from llgen.grammar.patterns import Text
from llgen.grammar.vocabulary import Vocabulary
from llgen.lowering.facts import Facts
from llgen.semantics import types
from llgen.semantics.recipes import Product, label_uses
from llgen.semantics.types import (
    Basic,
    Declared,
    Instance,
    ListOf,
    Member,
    TupleOf,
    Type,
)

PUBLIC = (
    "Node",
    "ParseError",
    "Parser",
    "Token",
    "Transformer",
    "Visitor",
    "parse",
    "parse_file",
    "parse_recovering",
    "parse_tokens",
    "reject",
    "to_json",
    "tokenize",
)
CHECKING_FLAG = ("TYPE_CHECKING", "typing.TYPE_CHECKING")
_GENERATED = (  # what the templates define
    *("TYPE_CHECKING", "_BaseParser", "_Needs", "_Outline", "_Transformer", "_Visitor"),
    *("_ATN", "_KINDS", "_LEXER", "_SCANNER", "_TABLES", "_VERSION"),
    *("_build", "_decode", "_run", "_start_method"),
)
_NODE_MEMBERS = (
    *("kind", "children", "text", "start", "end", "line", "column", "walk", "pretty"),
    *("_source", "_first", "_stop", "_fields", "_trees"),
    *("self", "Node", "typing"),
)
_BASIC = {
    Basic.NODE: "Node",
    Basic.TOKEN: "Token",
    Basic.TEXT: "str",
    Basic.INDEX: "int",
    Basic.NONE: "None",
}


class ModuleNames:
    """Chooses every global name of a module, so that none clashes.

    The names in `%python` choose first, then the node classes, then llgen's constants.
    """

    def __init__(
        self, facts: Facts, vocabulary: Vocabulary, extras: Sequence[str] = ()
    ) -> None:
        self.facts = facts
        self.extra_names = tuple(extras)
        self.extras = [BY_NAME[name] for name in extras]
        self.extra_pieces = tuple(p for extra in self.extras for p in extra.pieces)
        public = (*PUBLIC, *(name for extra in self.extras for name in extra.names))
        meaning = facts.meaning
        self.users = frozenset().union(*(block.names for block in meaning.preamble))
        own = frozenset((*public, *_GENERATED))
        if facts.classes or self.users:
            own |= runtime.global_names(self.extra_pieces)
        private = frozenset(filter(can_be_renamed, own))
        self.reserved = own - private
        self.space = Namespace(self.reserved | self.users)
        self.classes = self.space.all(
            {a: identifiers.identifier(a) for a in facts.classes}
        )
        self.fields = {
            alias: Namespace(_NODE_MEMBERS).all(
                {f.label: _field_name(f.label) for f in node_class.fields}
            )
            for alias, node_class in facts.classes.items()
        }
        self.child = self.child_type()
        self.rank = {alias: index for index, alias in enumerate(facts.classes)}
        self.unions = dict(self.union_aliases())
        self.aliases: dict[Type, str] = {}
        for name, type in self.unions.items():
            if len(type) > 1:
                self.aliases.setdefault(type, name)
        self.offered = frozenset((*public, *self.classes.values(), *self.unions))
        clashes = sorted(private & self.space.taken)
        self.space.taken.update(private, *(s.free for s in meaning.snippets.values()))
        self.renaming = Renaming(tuple((n, self.space.underscored(n)) for n in clashes))
        self.constants = self.kind_constants(vocabulary)
        self.terminals = {
            kinds: name
            for name, kinds in vocabulary.masks.items()
            if name.isidentifier()
        }
        self.sets: dict[tuple[int, str], str] = {}  # by kinds and the name wanted
        self.spellings: dict[Type, str] = {}

    def faults(self) -> Iterator[Diagnostic]:
        """A diagnostic for each name of the grammar's that the module itself needs."""
        for block in self.facts.meaning.preamble:
            shared = block.imported & (
                runtime.imports(self.extra_pieces) | {CHECKING_FLAG}
            )
            alike = {name for name, _ in shared}
            for name in sorted((block.names - alike) & self.reserved):
                message = f"%python defines {name}, which the parser itself needs"
                is_import = name in dict(block.imported)
                help = "import it under another name" if is_import else "rename it"
                yield error(Code.BAD_CODE, message, block.code.span, help)
        for alias, node_class in self.facts.classes.items():
            alternatives = [alternative for _, alternative in node_class.alternatives]
            if self.classes[alias] != alias:
                message = (
                    f"{alias} is taken, so the class is named {self.classes[alias]}"
                )
                yield warning(Code.RENAMED, message, alternatives[0].span)
            for label, name in self.fields[alias].items():
                if name != label and not keyword.iskeyword(label):
                    uses = (use for a in alternatives for use in label_uses(a)[label])
                    message = f"{label} is taken, so the field is named {name}"
                    yield warning(Code.RENAMED, message, next(uses).span)

    def kind_constants(self, vocabulary: Vocabulary) -> list[str]:
        tokens = self.facts.grammar.token
        wanted = {}
        for name in vocabulary.names[2:]:
            token = tokens.get(name)
            if token and token.origin is not Origin.INLINE:
                wanted[name] = identifiers.constant_name(name)
            elif token and isinstance(token.pattern, Text):
                wanted[name] = identifiers.literal_name(token.pattern.text)
            elif token and token.ignored:
                wanted[name] = "IGNORED"
            else:
                wanted[name] = self.pattern_name(name)
        found = self.space.all(wanted, numbered=True)
        return ["_END", "_BAD", *(found[name] for name in vocabulary.names[2:])]

    @functools.cached_property
    def first_users(self) -> dict[str, Rule]:
        """The first rule in which each terminal stands."""
        return {
            part.name: rule
            for rule in reversed(self.facts.grammar.rules)
            for part in walk_rule(rule)
            if isinstance(part, Terminal)
        }

    def pattern_name(self, terminal: str) -> str:
        """`NUMBER_PATTERN` for a pattern that is written in the rule `number`."""
        rule = self.first_users.get(terminal)
        return (
            f"{identifiers.constant_name(rule.written_name)}_PATTERN"
            if rule
            else "PATTERN"
        )

    def kind_names(self, kinds: int) -> list[str]:
        """The constants of a set, in an order that does not depend on their numbers."""
        return sorted(self.constants[kind] for kind in bits(kinds))

    def token_set(self, kinds: int, near: Iterable[Rule], otherwise: str) -> str:
        """The name of a constant for a set of kinds, which the module will then define.

        It is `STARTS_VALUE` after one of the rules `near` the test, `MINUS_OR_PLUS` or the
        like, or else `otherwise`. What other methods call the set plays no part, so that
        a method does not change with them.
        """
        first = self.facts.sets.first
        started = next((rule for rule in near if first.get(rule) == kinds), None)
        few = self.kind_names(kinds) if kinds.bit_count() <= 3 else []
        listed = "_OR_".join(name.strip("_") for name in few)
        if kinds in self.terminals:
            wanted = f"ANY_{identifiers.constant_name(self.terminals[kinds])}"
        elif started:
            wanted = f"STARTS_{identifiers.constant_name(started.written_name)}"
        else:
            wanted = listed if 0 < len(listed) <= 36 else otherwise
        if (kinds, wanted) not in self.sets:
            self.sets[kinds, wanted] = self.space.numbered(wanted)
        return self.sets[kinds, wanted]

    def child_type(self) -> Type:
        """The type of any child of a plain Node in this grammar."""
        meaning = self.facts.meaning
        found = types.NEVER.union(
            *(
                meaning.item_type(slot)
                for recipe in meaning.recipes.values()
                if recipe.product in (Product.NODE, Product.NODE_OR_CHILD)
                for slot in recipe.slots
            )
        )
        if types.is_foreign(found):
            return types.ANY
        return types.NODE | types.TOKEN | (found & types.NONE)

    def expanded(self, type: Type) -> Type:
        return type - types.CHILD | self.child if Basic.CHILD in type else type

    def union_aliases(self) -> Iterator[tuple[str, Type]]:
        """A name for the classes that each rule yields, as `Expr` for `Add | Mul`."""
        for rule in self.facts.grammar.rules:
            type = self.expanded(self.facts.meaning.yields[rule.name])
            aliases = [member.alias for member in type if isinstance(member, Instance)]
            if aliases and not types.is_foreign(type):
                name = identifiers.class_name(rule.name)
                if len(type) == 1 and self.classes[aliases[0]] == name:
                    continue
                if name in self.space.taken or hasattr(builtins, name):
                    name = f"Any{name}"
                yield self.space.underscored(name), type

    def spell(self, type: Type) -> str:
        """A type as an annotation, with the rules' aliases where they fit."""
        if type not in self.spellings:
            rest, parts = self.expanded(type), []
            if not rest or Basic.ANY in rest:
                return "typing.Any"
            for members in sorted(self.aliases, key=len, reverse=True):
                if members <= rest:
                    parts.append(self.aliases[members])
                    rest -= members
            self.spellings[type] = " | ".join(parts + self.members(rest))
        return self.spellings[type]

    def members(self, type: Type) -> list[str]:
        def order(member: Member) -> tuple[int, int, str]:
            if isinstance(member, Instance):
                return 0, self.rank[member.alias], ""
            if isinstance(member, Basic):
                return 2, member.value, ""
            return 1, 0, self.member(member)

        return [self.member(member) for member in sorted(type, key=order)]

    def member(self, member: Member) -> str:
        match member:
            case Instance(alias):
                return self.classes[alias]
            case Declared(text):
                return text
            case ListOf(item):
                return f"list[{self.spell(item)}]"
            case TupleOf(items):
                return f"tuple[{', '.join(map(self.spell, items)) or '()'}]"
            case Basic():
                return _BASIC[member]


def method_names(functions: Sequence[str]) -> dict[str, str]:
    """What follows `parse_` in each function's method: `E_prime` for `E'`."""
    wanted = {
        name: identifiers.identifier(name.replace(" #", "_")) for name in functions
    }
    space = Namespace()
    space.taken.clear()
    return space.all(wanted, numbered=True)


def _field_name(label: str) -> str:
    """Two leading underscores would be mangled inside a class."""
    name = identifiers.identifier(label)
    return f"field{name}" if name.startswith("__") else name
