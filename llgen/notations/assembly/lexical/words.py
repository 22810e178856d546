"""Rules that spell a word letter by letter, where white space is skipped inside it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from string import ascii_letters, digits

from llgen.grammar import intervals
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, warning
from llgen.grammar.graphs import components, cycles, reachable
from llgen.grammar.patterns import Characters, Regex, Text
from llgen.grammar.wording import listed, operand
from llgen.notations.assembly.definitions import Definitions
from llgen.notations.assembly.regexes import can_begin_with, widths
from llgen.notations.assembly.white_space import can_match_space
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.syntax import (
    Difference,
    Group,
    Inline,
    Item,
    Name,
    Option,
    Repetition,
    literal_text,
    names,
    only_item,
    symbols,
)

_ALPHANUMERIC = ascii_letters + digits
_INSIDE_WORDS = _ALPHANUMERIC + "._-+'\"#$@%\\:?!"
_MOST_PARTS = 12  # rules inside a word or a string; one with more is a phrase
_MANY = 6  # a set of fewer letters is a lecture's alphabet


@dataclass(frozen=True)
class _Shape:
    """What an item is made of.

    `letters` are those that it can be by itself, as one character. It `runs` if letters
    can follow one another in it. It is a `phrase` if it has more than a word could hold.
    """

    letters: frozenset[str] = frozenset()
    runs: bool = False
    phrase: bool = False
    inner: bool = False  # whether it holds a rule that is a word
    empty: bool = False  # whether it can be

    @property
    def is_letter(self) -> bool:
        return len(self.letters) >= _MANY


def warn_of_split_words(
    definitions: Definitions, starts: Sequence[str], skips: bool, faults: Faults
) -> None:
    """One warning, with the `%token` line for the outermost words.

    Where nothing `skips` white space, a note names rules that are spelled like tokens.
    """
    bodies = {n: d.body for n, d in definitions.items() if d.body and not d.is_token}
    uses = {n: [u for u in names(body) if u in bodies] for n, body in bodies.items()}
    shapes = _Shapes(definitions)
    for component in components(bodies, uses.__getitem__):
        shapes.learn({name: bodies[name] for name in component})
    words = {
        name for name, shape in shapes.rules.items() if shape.runs and not shape.phrase
    }
    words &= bodies.keys()
    outermost = {u for name in bodies if name not in words for u in uses[name]} & words
    capitals = _in_capitals(uses)
    if words & set(reachable(capitals, uses.__getitem__)):
        outermost = outermost - set(reachable(capitals, uses.__getitem__)) | set(
            capitals
        )
        if not skips and len(capitals) > 2:
            message = (
                "rules in capitals are read character by character; if they are tokens,"
                f" add the line %token {' '.join(capitals)}"
            )
            span = definitions[capitals[0]].name.span
            faults.add(Diagnostic("note", Code.SPLIT_WORD, message, span))
    found = [name for name in bodies if name in outermost]
    additions = tuple(f"%token {operand(name)}" for name in found)
    advice = f"add the line: %token {' '.join(map(operand, found))}"
    if not skips:
        # Spaces inside strings and comments are no reason to skip none between tokens.
        inside = set(reachable(found, uses.__getitem__))
        spaced = [n for n, body in bodies.items() if _spells_space(body, definitions)]
        if spaced and inside.issuperset(spaced) and not words.issuperset(starts):
            message = (
                f"no white space is skipped between tokens, since {operand(spaced[0])}"
                " can match some"
            )
            span = definitions[spaced[0]].name.span
            warned = warning(Code.SPLIT_WORD, message, span, advice)
            faults.add(replace(warned, additions=additions))
        return
    if not found and (found := [name for name in starts if name in words]):
        advice = "to skip nothing, add the line: %ignore"
    elif not found and (found := shapes.mixed):
        advice = "move each word into a rule of its own, and name that in a %token line"
    elif not found:
        return
    message = (
        f"white space is skipped between the characters of {listed(map(operand, found))},"
        " so two words can pass for one"
    )
    warned = warning(Code.SPLIT_WORD, message, definitions[found[0]].name.span, advice)
    faults.add(replace(warned, additions=additions))


def quote_around(option: Option) -> str:
    """The quote with which an alternative begins and ends, as a string's does, or ""."""
    quote = literal_text(option.items[0]) if len(option.items) > 2 else ""
    is_closed = quote in ('"', "'", "`") and literal_text(option.items[-1]) == quote
    return quote if is_closed else ""


def few_parts(name: str, definitions: Definitions) -> dict[str, Group] | None:
    """The bodies of all that a rule uses, directly or not, if they are few and defined."""
    found: dict[str, Group] = {}
    waiting = names(definitions[name].body)
    while waiting:
        if (used := waiting.pop()) not in found:
            body = definitions[used].body if used in definitions else None
            if body is None or len(found) == _MOST_PARTS:
                return None
            found[used] = body
            waiting += names(body)
    return found


def _spells_space(body: Group, definitions: Definitions) -> bool:
    """Whether the body, or a token of one pattern in it, can match white space."""
    tokens = (definitions.get(name) for name in names(body))
    patterns = (only_item(t.body) for t in tokens if t and t.is_token and t.body)
    terminals = (*symbols(body), *patterns)
    return any(isinstance(each, Inline) and can_match_space(each) for each in terminals)


def _in_capitals(uses: dict[str, list[str]]) -> list[str]:
    """Rules such as `IRIREF` that others use, if all such keep to themselves."""
    upper = {name: uses[name] for name in uses if name.isupper() and len(name) > 1}
    if any(u not in upper for used in upper.values() for u in used):
        return []
    if cycles(upper, upper.__getitem__):
        return []
    wanted = {u for name, used in uses.items() if name not in upper for u in used}
    return [name for name in upper if name in wanted]


class _Shapes:
    def __init__(self, definitions: Definitions) -> None:
        # A token of one character, such as `%token digit /[0-9]/`, is as good as a rule.
        self.rules: dict[str, _Shape] = {
            name: _Shape(letters)
            for name, each in definitions.items()
            if each.is_token
            and each.body
            and (letters := _letters(only_item(each.body)))
        }
        self._definitions = definitions
        self.mixed: list[str] = []  # phrases that spell a word out in place
        self._spelled = False

    def learn(self, component: dict[str, Group]) -> None:
        """Recursion is a loop: the rounds see what the rules can be without it."""
        self.rules |= dict.fromkeys(component, _Shape())
        for _ in range(3):
            for name, body in component.items():
                self._spelled = False
                shape = self._rule_shape(name, body)
                self.rules[name] = replace(shape, inner=False)
                if shape.phrase and self._spelled and name not in self.mixed:
                    self.mixed.append(name)
            if not any(n in component for b in component.values() for n in names(b)):
                return
        if any(_nests(body, component) for body in component.values()):
            self.rules |= dict.fromkeys(component, _Shape(phrase=True))

    def _rule_shape(self, name: str, body: Group) -> _Shape:
        if self._is_text(name, body) or self._is_identifier(name, body):
            return _Shape(runs=True)
        shape = self._shape(body)
        # Another name for a word is no word of its own: both would have one pattern.
        is_alias = shape.inner and isinstance(only_item(body), Name)
        return replace(shape, phrase=True) if is_alias else shape

    def _is_identifier(self, name: str, body: Group) -> bool:
        """Whether its name says so, and it is a run of letters and digits in some form."""
        if not re.fullmatch(r"(?i)id(?:ent(?:ifier)?)?", name):
            return False
        if (inside := few_parts(name, self._definitions)) is None:
            return False
        parts = (s for each in (body, *inside.values()) for s in symbols(each))
        texts = filter(None, map(literal_text, parts))
        return (
            self._shape(body).runs
            and not isinstance(only_item(body), Name)
            and all(re.fullmatch(r"[\w$'?!-]", text) for text in texts)
        )

    def _is_text(self, name: str, body: Group) -> bool:
        """Whether the rule is a string or a comment, made of characters and escapes."""
        is_comment = "comment" in name.lower() and all(
            len(each.items) > 1 and isinstance(each.items[0], Inline)
            for each in body.options
        )
        if not is_comment and not all(map(quote_around, body.options)):
            return False
        inside = few_parts(name, self._definitions)
        parts = (each.pattern for each in symbols(body) if isinstance(each, Inline))
        return (
            inside is not None
            and bool(inside or not all(isinstance(each, Text) for each in parts))
            and name not in inside
            and not any(_nests(each, {rule: each}) for rule, each in inside.items())
        )

    def _shape(self, item: Item) -> _Shape:
        match item:
            case Name(name) if name in self.rules:
                shape = self.rules[name]
                return replace(shape, inner=shape.runs)
            case Inline(pattern=Characters(chars)):
                return _Shape(
                    frozenset(c for c in _ALPHANUMERIC if intervals.contains(chars, c))
                )
            case Inline(pattern=Regex()) if letters := _letters(item):
                return _Shape(letters)
            case Inline(pattern=Text(text)):
                is_prefix = len(text) == 2 and text[0] in "0\\"
                fits = is_prefix or (
                    len(text) == 1 and (text in _INSIDE_WORDS or text.isalpha())
                )
                return _Shape(frozenset({text} & {*_ALPHANUMERIC}), phrase=not fits)
            case Difference(inner):
                return self._shape(inner)
            case Repetition(inner, least, most):
                shape = replace(self._shape(inner), empty=not least)
                if most == 1:
                    return shape
                self._spelled |= isinstance(inner, Inline) and shape.is_letter
                phrase = shape.phrase or shape.inner
                return _Shape(
                    shape.letters,
                    shape.runs or shape.is_letter,
                    phrase,
                    empty=not least,
                )
            case Group(options):
                rows = [self._row(option.items) for option in options]
                letters = frozenset[str]().union(*(row.letters for row in rows))
                # A choice of whole words is one of tokens.
                of_words = all(
                    r.inner and len(o.items) == 1
                    for r, o in zip(rows, options, strict=True)
                )
                return _Shape(
                    letters,
                    any(row.runs for row in rows),
                    any(row.phrase for row in rows) or (of_words and len(rows) > 1),
                    any(row.inner for row in rows),
                    any(row.empty for row in rows),
                )
        return _Shape(phrase=True)

    def _row(self, items: Sequence[Item]) -> _Shape:
        shapes = list(map(self._shape, items))
        if len(shapes) == 1:
            return shapes[0]
        runs = any(shape.runs for shape in shapes)
        runs = runs or any(a.is_letter and b.is_letter for a, b in pairwise(shapes))
        phrase = any(shape.phrase for shape in shapes)
        inner = any(shape.inner for shape in shapes)
        if inner:  # a word goes on only with letters, or with a point between digits
            pairs = list(zip(items, shapes, strict=True))
            signs = {
                t for item, shape in pairs if not shape.is_letter for t in _texts(item)
            }
            letters = {c for shape in shapes if shape.inner for c in shape.letters}
            allowed = {
                *"_",
                *ascii_letters,
                "0",
                "0x",
                "0X",
                *"." * (letters <= {*digits}),
            }
            words = sum(shape.inner for shape in shapes)
            phrase = phrase or not signs <= allowed or (words > 1 and not signs)
        solid = [shape for shape in shapes if not shape.empty]
        alone = solid[0].letters if len(solid) == 1 else frozenset()
        return _Shape(alone, runs, phrase, inner, empty=not solid)


def _letters(item: Item | None) -> frozenset[str]:
    """The letters and digits that a pattern matches, if it takes just one character."""
    match item:
        case Inline(pattern=Regex() as regex) if widths(regex) == (1, 1):
            return frozenset(c for c in _ALPHANUMERIC if can_begin_with(regex, c))
    return frozenset()


def _texts(item: Item) -> Iterator[str]:
    match item:
        case Inline(text):
            yield literal_text(item) or text
        case Repetition(inner):
            yield from _texts(inner)
        case Group(options):
            for option in options:
                for part in option.items:
                    yield from _texts(part)


def _nests(body: Group, component: dict[str, Group]) -> bool:
    """Whether recursion stands anywhere but once at an end of an alternative."""
    for option in body.options:
        places = [
            n for n, i in enumerate(option.items) if component.keys() & {*names(i)}
        ]
        if places not in ([], [0], [len(option.items) - 1]):
            return True
    return False
