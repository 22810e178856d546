"""From a token's pattern to a tree, by way of the parser inside `re`."""

import importlib
import itertools
import re
import warnings
from typing import Any, Literal

from llgen.grammar import intervals
from llgen.grammar.patterns import (
    Characters,
    Either,
    Joined,
    Nested,
    Part,
    Pattern,
    Recursion,
    Regex,
    Repeated,
    Text,
)
from llgen.grammar.patterns import walk as walk_pattern
from llgen.regex import charsets, regexes, unicode
from llgen.regex.properties import written_out
from llgen.regex.regexes import (
    ANY,
    EMPTY,
    END_OF_TEXT,
    Alternation,
    Anchor,
    Atom,
    Backreference,
    Concat,
    Conditional,
    Group,
    Lookaround,
    Loop,
    Nest,
    Node,
    alphabet,
    chain,
    either,
    has_groups,
    has_nest,
    is_plain,
    loosened,
    one_of,
    size,
    widths,
    with_classes,
)

MAX_DEPTH = 100
MAX_PARTS = 20_000

_PARSER = importlib.import_module("re._parser")  # it has no type stubs
_FLAGS = {"i": re.I, "m": re.M, "s": re.S, "x": re.X, "u": re.U, "a": re.A}
_MANNERS: dict[str, Literal["", "?", "+"]] = {
    "MAX_REPEAT": "",
    "MIN_REPEAT": "?",
    "POSSESSIVE_REPEAT": "+",
}
_NEWLINE = one_of(intervals.of("\n"))
_NOT_NEWLINE = Atom(unicode.complement(_NEWLINE.chars), ".")


class PatternError(Exception):
    """`re` refuses a pattern. The argument says why."""


class PatternTooLarge(PatternError):
    """A pattern is past MAX_DEPTH or MAX_PARTS."""


class Reader:
    """Reads the parts of one token. Its groups are named `prefix` and a number.

    With `as_antlr`, options keep their order where it can matter, and ASCII letters in
    any case are only ASCII letters.
    """

    def __init__(self, prefix: str = "g", *, as_antlr: bool = False) -> None:
        self._prefix = prefix
        self._as_antlr = as_antlr
        self._keeps_order = False
        self._recursive: set[str] = set()
        self._parts = 0
        self._groups_before = 0
        self._groups: dict[int, Node] = {}
        self._referred: set[int] = set()

    def read(self, pattern: Pattern, depth: int = 0) -> Node:
        """The tree of a pattern. Raises PatternError if it is faulty or too large."""
        self._spend(1, depth)
        if self._as_antlr and not depth:
            inside = list(itertools.islice(walk_pattern(pattern), MAX_PARTS))
            self._recursive = {p.name for p in inside if isinstance(p, Recursion)}
            self._keeps_order = any(map(_may_be_lazy, inside))
        match pattern:
            case Text(text, True) if self._as_antlr and text.isascii():
                self._spend(len(text), depth)
                cases = (intervals.of(char.lower() + char.upper()) for char in text)
                return chain(list(map(one_of, cases)))
            case Text(text, ignore_case):
                self._spend(len(text), depth)
                flags = re.I if ignore_case else 0
                return chain([_character(ord(char), flags) for char in text])
            case Characters(ranges):
                return one_of(unicode.with_twins(intervals.union(ranges)))
            case Regex():
                return self._regex(pattern, depth)
            case Joined(parts):
                return chain([self.read(part, depth + 1) for part in parts])
            case Either(options):
                nodes = [self.read(option, depth + 1) for option in options]
                if self._keeps_order:
                    return either(with_classes(nodes))
                return longest_first(nodes)
            case Repeated(part, least, most, lazy):
                return Loop(
                    self.read(part, depth + 1), least, most, "?" if lazy else ""
                )
            case Part(name, part):
                body = self.read(part, depth + 1)
                return Group(body, name) if name in self._recursive else body
            case Recursion(name):
                return regexes.Recursion(Loop(ANY, 1, None), name, "")
            case Nested():
                return self._nest(pattern, depth + 1)

    def _nest(self, nested: Nested, depth: int) -> Nest:
        openers = [self.read(each.opener, depth) for each in nested.brackets]
        closers = [self.read(each.closer, depth) for each in nested.brackets]
        if any(not widths(opener)[0] for opener in openers):
            raise PatternError("it can hold itself before it has read a character")
        if any(map(has_groups, (*openers, *closers))):
            raise PatternError(
                "the brackets of a recursive token take no backreference"
            )
        insides, everything = [], [*openers, *closers]
        for bracket, closer in zip(nested.brackets, closers, strict=True):
            ends = {"close": closer} | {f"open{n}": openers[n] for n in bracket.holds}
            inside: list[Node] = [
                Alternation(tuple(Group(e, n) for n, e in ends.items()))
            ]
            if rounds := [
                r for part in bracket.inner for r in self._rounds(part, depth)
            ]:
                goes_on = Lookaround(Alternation(tuple(ends.values())), negated=True)
                step = chain([goes_on, longest_first(rounds)])
                inside.insert(0, Loop(step, 0, None))
            insides.append(chain(inside))
            everything += rounds
        chars = intervals.union(r for node in everything for r in alphabet(node))
        opener, closer = openers[nested.first], closers[nested.first]
        body = loosened(chain([opener, Loop(one_of(chars), 0, None), closer]))
        return Nest(body, opener, nested.first, tuple(insides))

    def _rounds(self, pattern: Pattern, depth: int) -> list[Node]:
        """The smallest steps of a loop over `pattern`, so that none skips a bracket.

        `(/[a-z]+/ | "--")*` goes by `[a-z]` and `--`.
        """
        match pattern:
            case Either(options):
                return [
                    n for option in options for n in self._rounds(option, depth + 1)
                ]
            case Repeated(part, 0 | 1, most) if most != 0:
                return self._rounds(part, depth + 1)
        node = self.read(pattern, depth)
        if has_nest(node):
            raise PatternError(
                "it holds a recursive token that does not hold it in turn"
            )
        if not isinstance(pattern, Regex) and _singles(node) == alphabet(node):
            return [one_of(alphabet(node))]
        return _steps(node)

    def _spend(self, parts: int, depth: int) -> None:
        self._parts += parts
        if depth > MAX_DEPTH:
            raise PatternTooLarge(f"it is nested more than {MAX_DEPTH} deep")
        if self._parts > MAX_PARTS:
            raise PatternTooLarge(f"it has more than {MAX_PARTS:,} parts")

    def _regex(self, regex: Regex, depth: int) -> Node:
        parsed = parse(regex)
        self._groups, self._referred = {}, set()
        node = self._items(parsed, parsed.state.flags, depth)
        if self._referred:  # only now is it known which groups must stay
            node = self._items(parsed, parsed.state.flags, depth)
        self._groups_before += parsed.state.groups
        return node

    def _items(self, items: Any, flags: int, depth: int) -> Node:
        """The tree of a list of (opcode, argument), as `re._parser` makes them."""
        self._spend(len(items), depth)
        return chain([self._item(op.name, v, flags, depth + 1) for op, v in items])

    def _item(self, op: str, value: Any, flags: int, depth: int) -> Node:
        match op:
            case "LITERAL":
                return _character(value, flags)
            case "NOT_LITERAL":
                return _class([(_PARSER.NEGATE, None), (_PARSER.LITERAL, value)], flags)
            case "IN":
                return _class(value, flags)
            case "ANY":
                return ANY if flags & re.S else _NOT_NEWLINE
            case "AT":
                return _anchor(value.name, flags)
            case "FAILURE":
                return Lookaround(EMPTY, negated=True)
            case "BRANCH":
                return Alternation(
                    tuple(self._items(v, flags, depth) for v in value[1])
                )
            case "MAX_REPEAT" | "MIN_REPEAT" | "POSSESSIVE_REPEAT":
                least, most, items = value
                most = None if most == _PARSER.MAXREPEAT else most
                return Loop(self._items(items, flags, depth), least, most, _MANNERS[op])
            case "ATOMIC_GROUP":
                return Group(self._items(value, flags, depth))
            case "ASSERT" | "ASSERT_NOT":
                direction, items = value
                body = self._items(items, flags, depth)
                if direction < 0 and len(set(items.getwidth())) > 1:
                    raise PatternError("look-behind requires fixed-width pattern")
                if direction < 0 and widths(body)[0] > 2**30:
                    raise PatternError("it looks too far behind")
                return Lookaround(body, direction < 0, op == "ASSERT_NOT")
            case "SUBPATTERN":
                number, added, removed, items = value
                flags &= ~re.A if added & re.U else -1
                body = self._items(items, (flags | added) & ~removed, depth)
                self._groups[number] = body
                kept = number in self._referred
                return Group(body, self._name(number)) if kept else body
            case "GROUPREF":
                return self._reference(value, flags, depth)
            case "GROUPREF_EXISTS":
                number, *branches = value
                if number not in self._groups:
                    raise PatternError(f"it tests group {number} before its end")
                self._referred.add(number)
                parts = tuple(
                    self._items(branch or (), flags, depth) for branch in branches
                )
                return Conditional(parts, self._name(number))
        raise PatternError(f"llgen does not know the construct {op}")

    def _reference(self, number: int, flags: int, depth: int) -> Node:
        self._referred.add(number)
        body = loosened(self._groups[number])
        self._spend(size(body), depth)
        if flags & re.I:
            body = Loop(ANY, widths(body)[0], None)
        return Backreference(body, self._name(number), _letters(flags))

    def _name(self, number: int) -> str:
        return f"{self._prefix}{self._groups_before + number}"


def parse(regex: Regex) -> Any:
    """What `re._parser` makes of a pattern. Raises PatternError."""
    flags = 0
    for letter in regex.flags:
        if letter not in _FLAGS:
            raise PatternError(f"there is no flag {letter}")
        flags |= _FLAGS[letter]
    try:
        with warnings.catch_warnings(action="ignore"):
            return _PARSER.parse(written_out(regex.source, "x" in regex.flags), flags)
    except RecursionError:
        raise PatternTooLarge(f"it is nested more than {MAX_DEPTH} deep") from None
    except (re.error, OverflowError, ValueError) as fault:
        raise PatternError(str(fault)) from None


def longest_first(options: list[Node]) -> Node:
    r"""The alternatives by the longest text that each can match, single ones as a class.

    That comes before others of its length, such as `a\b`, which may have to look ahead.
    """
    options.sort(key=lambda o: (*widths(o)[::-1], isinstance(o, Atom)), reverse=True)
    return either(with_classes(options))


def _may_be_lazy(pattern: Pattern) -> bool:
    if isinstance(pattern, Regex):
        return re.search(r"[*+?}]\?", pattern.source) is not None
    return isinstance(pattern, Repeated) and pattern.lazy


def _steps(node: Node) -> list[Node]:
    match node:
        case Alternation(parts):
            return [step for part in parts for step in _steps(part)]
        case Loop(body, 0 | 1, most) if most != 0:
            return _steps(body)
    return [node]


def _singles(node: Node) -> intervals.Ranges:
    """The characters that are surely matches by themselves."""
    match node:
        case Atom(chars):
            return chars
        case Alternation(parts):
            return intervals.union(pair for part in parts for pair in _singles(part))
        case Loop(body, 0 | 1, most) if most != 0:
            return _singles(body)
        case Concat(parts) if is_plain(node):
            solid = [part for part in parts if widths(part)[0]]
            return (
                _singles(Alternation(tuple(solid or parts))) if len(solid) < 2 else ()
            )
    return ()


def _letters(flags: int) -> str:
    return "a" * bool(flags & re.A) + "i" * bool(flags & re.I)


def _listed(chars: intervals.Ranges, source: str, flags: int) -> intervals.Ranges:
    """What the class `source`, which lists `chars`, matches under some flags."""
    if flags & re.I and chars:
        chars = charsets.ignoring_case(chars, source, _letters(flags))
    return unicode.with_twins(chars)


def _character(point: int, flags: int) -> Atom:
    source = charsets.escape(point)
    return Atom(_listed(((point, point),), source, flags), source, _letters(flags))


def _class(items: Any, flags: int) -> Atom:
    ranges: list[tuple[int, int]] = []
    escapes, negated = "", False
    for op, value in items:
        match op.name:
            case "NEGATE":
                negated = True
            case "LITERAL":
                ranges.append((value, value))
            case "RANGE":
                ranges.append(value)
            case _:
                letter = value.name.rpartition("_")[2][0]
                escapes += "\\" + (letter if "_NOT_" in value.name else letter.lower())
    members = charsets.members(chars := intervals.union(ranges))
    source = f"[{'^' * negated}{escapes}{members}]"
    if len(items) == 1 and escapes:
        source = escapes
    chars = _listed(chars, f"[{members}]", flags)
    for letter in escapes[1::2]:
        category = unicode.category("\\" + letter, bool(flags & re.A))
        chars = intervals.union(chars + category)
    return Atom(
        unicode.complement(chars) if negated else chars, source, _letters(flags)
    )


def _anchor(name: str, flags: int) -> Anchor:
    """An anchor, by its name in `re._parser`, with the lookarounds that say the same."""
    at_start, at_end = Lookaround(ANY, True, True), Lookaround(ANY, False, True)
    match name:
        case "AT_BEGINNING" if flags & re.M:
            return Anchor(Lookaround(_NOT_NEWLINE, True, True), "(?m:^)")
        case "AT_BEGINNING" | "AT_BEGINNING_STRING":
            return Anchor(at_start, r"\A")
        case "AT_END" if flags & re.M:
            return Anchor(Lookaround(_NOT_NEWLINE, False, True), "(?m:$)")
        case "AT_END":
            return Anchor(Lookaround(Concat((Loop(_NEWLINE, 0, 1), at_end))), "$")
        case "AT_END_STRING":
            return END_OF_TEXT
    word = Atom(unicode.category(r"\w", bool(flags & re.A)), r"\w")
    boundary = name == "AT_BOUNDARY"
    sides = tuple(
        Concat(
            (
                Lookaround(word, True, negated),
                Lookaround(word, False, negated != boundary),
            )
        )
        for negated in (False, True)
    )
    source = r"\b" if boundary else r"\B"
    return Anchor(Alternation(sides), f"(?a:{source})" if flags & re.A else source)
