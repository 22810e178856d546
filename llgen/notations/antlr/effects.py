"""Whether code in a target language can change what ANTLR parses.

Code is harmless if all its calls and assignments are known to be: it prints, computes,
reads the parser's state, and keeps state of its own. Only a predicate could feed that
back into the parse, and predicates are refused.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from enum import IntEnum, auto
from typing import NamedTuple

from llgen.grammar.graphs import components
from llgen.notations.antlr import runtime_names as known
from llgen.notations.antlr.code_tokens import (
    CLOSERS,
    KEYWORDS,
    OPENERS,
    CodeToken,
    Function,
)
from llgen.notations.antlr.runtime_names import Object, plain

_COMPARISONS = ("==", "===", "!=", "!==", "<=", ">=")
_LOOPS = ("for", "foreach", "while", "switch")
_GETTER = re.compile(r"(?:[gG]et|[iI]s)[A-Z_]")


class Risk(IntEnum):
    HARMLESS = auto()
    UNKNOWN = auto()
    STEERS = auto()


class Effect(NamedTuple):
    """`cause` is a noun for a message, such as "match()" or "an assignment to type"."""

    risk: Risk = Risk.HARMLESS
    cause: str = ""


def worst(effects: Iterable[Effect]) -> Effect:
    return max(effects, key=lambda effect: effect.risk, default=Effect())


class _Member(NamedTuple):
    """The last name of an expression such as `self._input.index`. A `bare` one is alone."""

    name: str
    owner: Object
    value: Object
    is_bare: bool = False


class _Use(NamedTuple):
    """A name with the token before it and the two after, which say how it is used."""

    member: _Member
    before: CodeToken
    after: str
    second: str


class Effects:
    """Judges the code of a parser, or with `in_lexer` that of a lexer.

    `rules` are the parser's, `tokens` the names of tokens and of their labels, and
    `functions` those that the grammar defines.
    """

    def __init__(
        self,
        rules: Collection[str],
        tokens: Collection[str],
        functions: Iterable[Function],
        *,
        in_lexer: bool,
    ) -> None:
        self._rules = {*rules, *(name[0].upper() + name[1:] for name in rules)}  # Go's
        self._tokens = tokens
        self._self = Object.STREAM if in_lexer else Object.PARSER
        bodies = defaultdict(list)
        for function in functions:
            bodies[function.name].append(function.body)
        self._functions = dict.fromkeys(bodies, Effect())

        def callees(name: str) -> list[str]:
            return [t.text for body in bodies[name] for t in body if t.text in bodies]

        for component in components(bodies, callees):
            effect = worst(self.of(b) for name in component for b in bodies[name])
            self._functions |= dict.fromkeys(component, effect)

    def of_action(self, code: Sequence[CodeToken]) -> Effect:
        """For code that stands in a rule, which it may also leave by a jump."""
        words = {token.text for token in code} - {";"}
        doubtful = words & {"return", "goto"}
        if words.isdisjoint(_LOOPS):
            doubtful |= words & {"break", "continue"}
        if len(words) == 1:  # a lone name may be a macro
            doubtful |= set(filter(str.isidentifier, words - {"pass"}))
        found = (Effect(Risk.UNKNOWN, f"`{word}`") for word in sorted(doubtful))
        return worst([self.of(code), *found])

    def of_declarations(
        self, functions: Iterable[Function], rest: Sequence[CodeToken]
    ) -> Effect:
        """For a block such as `@members`, whose code may never run.

        It steers for certain only by overriding a method that the runtime calls.
        """
        inner = [self.of(rest)]
        for name, _ in functions:
            # Only a lexer has emit(), which is also a usual name in a code generator.
            is_inherited = self._self is Object.STREAM or plain(name) != "emit"
            if plain(name) in known.CENTRAL and is_inherited:
                return Effect(Risk.STEERS, f"{name}(), which it overrides")
            if plain(name) in known.OVERRIDABLE and is_inherited:
                inner.append(Effect(Risk.UNKNOWN, f"its own {name}()"))
            inner.append(self._functions[name])
        risk, cause = worst(inner)
        return Effect(min(risk, Risk.UNKNOWN), cause)

    def of(self, code: Sequence[CodeToken]) -> Effect:
        has_semicolons = any(token.text == ";" for token in code)
        found = []
        for use in self._uses(code):
            name, is_bare = use.member.name, use.member.is_bare
            if is_bare and name in known.THROWING:
                found.append(Effect(Risk.STEERS, f"`{name}`"))
            elif is_bare and name in ("assert", "del", "delete"):
                found.append(Effect(Risk.UNKNOWN, f"`{name}`"))
            elif is_bare and (name in KEYWORDS or use.before.text == "class"):
                continue
            elif use.after == "(":
                found.append(self._call(use, has_semicolons))
            elif _is_assignment(use.after):
                found.append(_assignment(use.member))
            elif not is_bare and _steers(use.member):  # it may be called elsewhere
                found.append(Effect(Risk.UNKNOWN, name))
        return worst(found)

    def _call(self, use: _Use, has_semicolons: bool) -> Effect:
        name, owner, _, is_bare = use.member
        word, call = plain(name), f"{name}()" if name else "a computed call"
        if owner is self._self and name in self._functions:
            risk, cause = self._functions[name]
            cause = cause.partition(" in ")[0]
            return Effect(risk, f"{cause} in {call}")
        # Only the languages with semicolons call a method without `self`, and in those
        # `bool match(int);` is no call.
        is_declared = use.before.is_name and use.before.text not in KEYWORDS
        is_method = not is_bare or (has_semicolons and not is_declared)
        is_certain = word in known.STEERING_ANYWHERE | known.CENTRAL
        if _steers(use.member) and (
            is_method or is_certain or use.second in self._tokens
        ):
            return Effect(Risk.STEERS, call)
        is_getter = _GETTER.match(name) is not None
        is_harmless = word in known.HARMLESS or name == "super" or is_getter
        if owner is Object.PARSER and name in self._rules and is_method:
            if not is_bare or (use.second == ")" and not is_harmless):
                return Effect(Risk.STEERS, f"a call of the rule {name}")
            is_harmless = is_harmless and use.second != ")"
        elif owner is Object.CONTEXT:  # it has a method to get each child
            is_harmless = is_harmless or name in self._rules or name in self._tokens
        elif owner is Object.OTHER:
            is_harmless = is_harmless or word in known.HARMLESS_ELSEWHERE
        return Effect() if is_harmless else Effect(Risk.UNKNOWN, call)

    def _uses(self, code: Sequence[CodeToken]) -> Iterator[_Use]:
        """Each name, with what its owner stands for. It follows `t = self._input.LT(1)`."""
        variables: dict[str, Object] = {}
        current: _Member | None = None  # the end of the expression so far
        outer: list[_Member | None] = []  # for each open bracket, what stood before it
        target = ""  # the variable that the statement assigns to
        padded = [CodeToken(""), *code, CodeToken(""), CodeToken("")]
        for index, token in enumerate(code):
            before, text = padded[index], token.text
            after, second = padded[index + 2].text, padded[index + 3].text
            if token.indent is not None and before.text != ".":
                before = CodeToken("")
            if target and (text == ";" or not (before.text or text == ".")):
                variables[target] = current.value if current else Object.OTHER
                target = ""
            if text in OPENERS:
                is_suffix = current and before.text and current.name not in KEYWORDS
                outer.append(current if is_suffix else None)
                current = None
            elif text in CLOSERS:
                # After `f(x)` the chain goes on from f, and after `((T) x)` from x.
                current = (outer.pop() if outer else None) or current
                if text == "]" and after == "(":
                    yield _Use(_Member("", Object.OTHER, Object.OTHER), before, "(", "")
                elif text == "]" and current and _is_assignment(after):
                    yield _Use(current, before, after, second)
            elif token.is_name:
                if before.text == ".":
                    current = self._qualified(current, text)
                else:
                    current = self._bare(text, variables)
                    target = text if after in ("=", ":=") else target
                yield _Use(current, before, after, second)
            elif text != ".":
                current = None

    def _qualified(self, left: _Member | None, name: str) -> _Member:
        owner = left.value if left else Object.OTHER
        may_be_go = name[0].isupper() or name in self._functions
        if may_be_go and left and left.is_bare and left.name in known.GO_SELF:
            owner = self._self
        return _Member(name, owner, self._value(owner, name))

    def _bare(self, name: str, variables: dict[str, Object]) -> _Member:
        value = variables.get(name) or self._value(self._self, name)
        if name in known.SELF:
            value = self._self
        elif name in ("$start", "$stop") or (
            name[0] == "$" and name[1:] in self._tokens
        ):
            value = Object.TOKEN
        return _Member(name, self._self, value, is_bare=True)

    def _value(self, owner: Object, name: str) -> Object:
        if owner is Object.CONTEXT and name in self._tokens:
            return Object.TOKEN
        # The runtime has `_input` and `getContext`, but `input` may be the grammar's own.
        is_common = name.isalpha() and name.islower() and name != "localctx"
        if owner is Object.PARSER and is_common:
            return Object.OTHER
        word = plain(name)
        return known.MEMBERS[owner].get(word.removeprefix("get") or word, Object.OTHER)


def _assignment(member: _Member) -> Effect:
    name, owner, _, is_bare = member
    word, cause = plain(name), f"an assignment to {name}"
    is_local = is_bare and name[0].islower()
    is_runtimes = owner in (Object.TOKEN, Object.STREAM) and not is_local
    if is_runtimes and word in known.STEERING_FIELDS:
        return Effect(Risk.STEERS, cause)
    fields = known.PARSER_FIELDS if owner is Object.PARSER else known.FIELDS
    replaces_method = word in known.OVERRIDABLE and not is_bare
    if word in fields or owner is Object.TOKEN or replaces_method:
        return Effect(Risk.UNKNOWN, cause)
    return Effect()


def _steers(member: _Member) -> bool:
    word = plain(member.name)
    return word in known.STEERING_ANYWHERE or word in known.STEERING[member.owner]


def _is_assignment(sign: str) -> bool:
    return sign in ("++", "--") or (sign.endswith("=") and sign not in _COMPARISONS)
