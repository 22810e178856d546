"""The patterns of tokens, with the tokens inside them written out."""

from collections.abc import Container, Iterable
from typing import NamedTuple

from llgen.grammar.codes import Code
from llgen.grammar.graphs import components
from llgen.grammar.limits import MAX_NESTING, MAX_SYMBOLS
from llgen.grammar.model import END, TokenOrder
from llgen.grammar.patterns import (
    Bracket,
    Characters,
    Either,
    Joined,
    Nested,
    Part,
    Pattern,
    Recursion,
    Repeated,
    walk,
)
from llgen.grammar.source import Span
from llgen.notations.assembly.definitions import Definitions
from llgen.notations.assembly.lexical.recursion import Brackets, as_brackets, as_loops
from llgen.notations.reading.builder import COMMANDS
from llgen.notations.reading.faults import Faults, did_you_mean
from llgen.notations.reading.syntax import (
    Definition,
    Difference,
    Group,
    Inline,
    Item,
    Name,
    Repetition,
    names,
    sequence,
)
from llgen.regex.difference import subtract
from llgen.regex.parsing import PatternError, PatternTooLarge


class _Measured(NamedTuple):
    """`size` counts the leaves with repeat counts written out."""

    pattern: Pattern
    size: int = 1
    depth: int = 0


class TokenPatterns:
    """Expands each token once, after those inside it. A faulty one has no pattern.

    Only the `holders` may have rules inside them, or any if that is None. Unless it is
    `eager`, it expands only what a `part` needs. In Lark's `order` no token can be
    recursive. In ANTLR's, inner tokens keep their names, and may be recursive in any way.
    """

    def __init__(
        self,
        definitions: Definitions,
        faults: Faults,
        order: TokenOrder = TokenOrder.LONGEST,
        holders: Container[str] | None = None,
        *,
        eager: bool = True,
    ) -> None:
        self.as_lark = order is TokenOrder.FIRST_MATCH
        self.as_antlr = order is TokenOrder.AS_DEFINED
        self._definitions = definitions
        self._faults = faults
        self._holders = holders
        self._cycle: dict[str, Group] = {}  # the tokens that hold one another
        self._open: list[str] = []  # those of them that are being expanded
        self._done: dict[str, _Measured | None] = {}
        self._size = 0
        self._current = ""
        self._learn(
            name for name, each in definitions.items() if each.is_token and eager
        )

    def _learn(self, wanted: Iterable[str]) -> None:
        for component in components(wanted, self._inside):
            members = [self._definitions[name] for name in component]
            self._done |= dict.fromkeys(component)
            bodies = {m.name.text: m.body for m in members if m.body and not m.prose}
            is_cycle = len(component) > 1 or component[0] in names(members[0].body)
            if is_cycle and self.as_antlr:
                self._cycle = bodies
            elif is_cycle:
                bodies = self._without_recursion(bodies, members[0])
            for name, body in bodies.items():
                self._current, own = name, self._definitions[name]
                may_be_empty = own.hidden or not own.is_token or self.as_antlr
                if self._cycle:
                    body = sequence([own.name], body.span)
                self._done[name] = self._whole(body, own.name.span, may_be_empty)
            self._cycle = {}

    def _inside(self, name: str) -> list[str]:
        own = self._definitions[name]
        used = map(self._definitions.get, names(None if own.prose else own.body))
        known = (each for each in used if each and each.name.text not in self._done)
        return [d.name.text for d in known if d.is_token or self._can_hold_rules(name)]

    def _can_hold_rules(self, name: str) -> bool:
        is_rule = name in self._definitions and not self._definitions[name].is_token
        return self._holders is None or name in self._holders or is_rule

    def _without_recursion(
        self, bodies: dict[str, Group], first: Definition
    ) -> dict[str, Group]:
        """The bodies that are still to be expanded, each after those that it uses."""
        if not self.as_lark and (loops := as_loops(bodies)):
            return loops
        if not self.as_lark and (found := as_brackets(bodies)):
            self._nest(found)
            rest = {name: body for name, body in bodies.items() if name not in found}
            order = components(rest, lambda n: [u for u in names(rest[n]) if u in rest])
            return {name: rest[name] for (name,) in order}
        others = [name for name in bodies if name != first.name.text]
        detour = f", through {others[0]}" if others else ""
        message = f"the token {first.name.text} contains itself{detour}"
        advice = "under %lark_order, only a rule can be recursive"
        if not self.as_lark:
            advice = (
                "a token can do so at its start or end, or in a loop between brackets:"
                ' "(*" (NOTE | /./s)* "*)"; for more, make it a rule'
            )
        self._faults.error(Code.BAD_PATTERN, message, first.name.span, advice)
        return {}

    def _nest(self, found: dict[str, Brackets]) -> None:
        brackets, size, depth = [], 0, 0
        for name, (opener, inner, holds, closer) in found.items():
            self._current = name
            measured = list(map(self._expand, (opener, *inner, closer)))
            parts = [part for part in measured if part]
            if len(parts) < len(measured):
                return
            first, *middle, last = (part.pattern for part in parts)
            numbers = tuple(map(list(found).index, holds))
            brackets.append(Bracket(name, first, tuple(middle), numbers, last))
            size += sum(part.size for part in parts)
            depth = max(depth, *(part.depth for part in parts))
        for number, name in enumerate(found):
            self._done[name] = _Measured(
                Nested(tuple(brackets), number), size, depth + 1
            )

    def named(self, name: str) -> Pattern | None:
        measured = self._done.get(name)
        return (
            measured.pattern if measured and self._definitions[name].is_token else None
        )

    def part(self, item: Item) -> Pattern | None:
        """The pattern of a part of a rule."""
        self._learn(name for name in names(item) if name in self._definitions)
        measured = self._expand(item)
        return measured.pattern if measured else None

    def sound(self) -> list[str]:
        """The tokens that have a pattern, each after those inside it."""
        return [name for name, measured in self._done.items() if measured]

    def anonymous(self, body: Group) -> Pattern | None:
        if self._holders is None:
            used = (n for n in names(body) if n in self._definitions)
            self._learn(name for name in used if name not in self._done)
        self._current = ""
        measured = self._whole(body, body.span, may_be_empty=False)
        return measured.pattern if measured else None

    def _whole(self, body: Group, span: Span, may_be_empty: bool) -> _Measured | None:
        if not may_be_empty and not any(option.items for option in body.options):
            advice = 'give it a "literal" or a /pattern/'
            self._faults.error(Code.EMPTY_TOKEN, "this token is empty", span, advice)
            return None
        for option in body.options:
            if ending := option.ending:
                message = "a token takes no alias, action or %prec"
                usage = COMMANDS if option.alias else None
                self._faults.error(Code.BAD_PATTERN, message, ending.span, usage)
        measured = self._expand(body)
        if measured:
            self._size += measured.size
            if measured.depth > MAX_NESTING:
                message = f"this token is nested more than {MAX_NESTING} deep"
                self._faults.stop(Code.LIMIT, message, span)
            if self._size > MAX_SYMBOLS:
                message = f"written out, the tokens have over {MAX_SYMBOLS:,} parts"
                self._faults.stop(Code.LIMIT, message, span)
        return measured

    def _expand(self, item: Item) -> _Measured | None:
        match item:
            case Inline():
                return _Measured(item.pattern)
            case Name(name) if name in self._cycle:
                return self._unfolded(item)
            case Name(name):
                found = self._inner_token(item)
                if found and self.as_antlr and not _is_part(found.pattern, name):
                    return found._replace(pattern=Part(name, found.pattern))
                return found
            case Group(options):
                rows = [list(map(self._expand, option.items)) for option in options]
                return _combined(Either, [_combined(Joined, row) for row in rows])
            case Repetition(inner, least, most):
                if (part := self._expand(inner)) is None:
                    return None
                size = part.size * max(least, most or 1)
                pattern = Repeated(part.pattern, least, most, item.lazy)
                return _Measured(pattern, size, part.depth + 1)
            case Difference():
                return self._difference(item)
        message = "a token cannot hold a template, label or predicate"
        advice = "make it a rule, with a name in lower case"
        self._faults.error(Code.BAD_PATTERN, message, item.span, advice)
        return None

    def _unfolded(self, use: Name) -> _Measured | None:
        """A member of the cycle, written out until it comes back to one that is open."""
        if use.text in self._open:
            return _Measured(Recursion(use.text))
        self._size += len(names(self._cycle[use.text]))
        if self._size > MAX_SYMBOLS or len(self._open) > MAX_NESTING:
            message = "too many tokens hold one another here"
            self._faults.stop(Code.LIMIT, message, use.span)
        self._open.append(use.text)
        inner = self._expand(self._cycle[use.text])
        self._open.pop()
        return inner and inner._replace(pattern=Part(use.text, inner.pattern))

    def _difference(self, item: Difference) -> _Measured | None:
        left, right = self._expand(item.item), self._expand(item.excepted)
        if left is None or right is None:
            return None
        try:
            rest = subtract(left.pattern, right.pattern)
        except PatternError as fault:
            code = (
                Code.LIMIT if isinstance(fault, PatternTooLarge) else Code.UNSUPPORTED
            )
            advice = "make the rule a token, with a pattern such as /(?!excepted)rest/"
            self._faults.error(
                code, f'this "-" cannot be used: {fault}', item.span, advice
            )
            return None
        if rest is None:
            message = "this exception leaves nothing to match"
            self._faults.error(Code.UNPRODUCTIVE, message, item.span)
            return None
        # It stays one part, whatever it is made of.
        whole = rest if isinstance(rest, Characters) else Joined((rest,))
        return _Measured(whole, sum(1 for _ in walk(rest)), 1)

    def _inner_token(self, name: Name) -> _Measured | None:
        inner = self._definitions.get(name.text)
        advice: str | None
        if name.text == END:
            message = f"{END} can stand only in a rule"
            advice = r"in a token, the end of the text is /\Z/"
            self._faults.error(Code.BAD_PATTERN, message, name.span, advice)
        elif inner is None:
            tokens = (n for n, each in self._definitions.items() if each.is_token)
            advice = did_you_mean(name.text, tokens)
            message = f"{name.text} is not defined"
            self._faults.error(Code.UNDEFINED, message, name.span, advice)
        elif not (inner.is_token or self._can_hold_rules(self._current)):
            message = f"{name.text} is a rule, and a token can hold only tokens"
            advice = (
                "the name of a token is in upper case, that of a rule in lower case"
            )
            self._faults.error(Code.BAD_PATTERN, message, name.span, advice)
        elif inner.body is None and not inner.prose:
            message = f"{name.text} is only declared, so it has no pattern to use here"
            self._faults.error(Code.BAD_PATTERN, message, name.span)
        return self._done.get(name.text)


def _is_part(pattern: Pattern, name: str) -> bool:
    return isinstance(pattern, Part) and pattern.name == name


def _combined(
    kind: type[Joined | Either], parts: list[_Measured | None]
) -> _Measured | None:
    sound = [part for part in parts if part]
    if len(sound) < len(parts):
        return None
    if len(sound) == 1:
        return sound[0]
    return _Measured(
        kind(tuple(part.pattern for part in sound)),
        sum(part.size for part in sound) or 1,
        max((part.depth for part in sound), default=0) + 1,
    )
