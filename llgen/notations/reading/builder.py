"""From lark's tree of one statement to the forms of `syntax`.

The meta-grammars give the same name to the same form, so one builder serves them all.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from llgen.grammar.codes import Code
from llgen.grammar.limits import MAX_REPEAT
from llgen.grammar.model import Command, Verb
from llgen.grammar.patterns import Text
from llgen.grammar.source import Span
from llgen.notations.reading.lexemes import Lexeme, cover
from llgen.notations.reading.literals import character_range
from llgen.notations.reading.syntax import (
    Definition,
    Difference,
    Directive,
    Group,
    Ignore,
    Import,
    Inline,
    Item,
    Labelled,
    Mode,
    Name,
    Option,
    Predicate,
    Repetition,
    Symbol,
    Usage,
    choice,
    sequence,
)
from llgen.notations.reading.transformer import Transformer

COMMANDS = "a token can end in -> push(mode), pop, mode(mode), type(TOKEN) or more"
_ENDINGS = {"=>": "action", "%do": "effect", "%prec": "precedence"}
_OPERANDS = {Verb.PUSH: "mode", Verb.MODE: "mode", Verb.TYPE: "TOKEN"}


class Builder(Transformer):
    """A method for each rule and alias of the meta-grammars."""

    # Statements

    def rule(self, head: Lexeme, _: Lexeme, body: Group) -> Definition:
        return self._defined(head, body, is_token=False)

    def definition(self, modifiers: str, head: Lexeme, *rest: Any) -> Definition:
        *extras, _, body = rest
        found = self._defined(head, body, is_token=head.span.text.isupper())
        found = replace(found, modifiers=modifiers)
        for extra in extras:
            if isinstance(extra, int):
                found = replace(found, priority=extra)
            elif isinstance(extra, tuple):
                found = replace(found, parameters=extra)
            else:
                found = replace(found, type=extra.value)
        if found.is_token and (modifiers or found.parameters or found.type):
            message = (
                f"{found.name.text} is a token: it takes no modifier, parameter or type"
            )
            advice = "a rule's name is in lower case"
            self._faults.error(Code.SYNTAX, message, head.span, advice)
        return found

    def override(self, _: Lexeme, found: Definition) -> Definition:
        text = found.text.removeprefix("%override").lstrip()
        return replace(found, mode=Mode.OVERRIDE, text=text)

    def extend(self, _: Lexeme, found: Definition) -> Definition:
        return replace(found, mode=Mode.EXTEND)

    def token(self, _: Lexeme, head: Lexeme, *rest: Any) -> Definition:
        found = self._defined(head, rest[-1], is_token=True)
        return replace(found, priority=rest[0]) if len(rest) > 1 else found

    def declare(self, _: Lexeme, *heads: Lexeme) -> list[Definition]:
        return [self._defined(head, None, is_token=True) for head in heads]

    def ignore(self, _: Lexeme, body: Group) -> Ignore:
        return Ignore(body, self._whole)

    def preamble(self, _: Lexeme, code: Lexeme) -> object:
        return code.value

    def directive(self, word: Lexeme, *operands: Symbol) -> Directive:
        return Directive(word.span.text, operands, self._whole)

    def import_one(self, _: Lexeme, path: list[Lexeme], *alias: Lexeme) -> Import:
        name = _name(path[-1])
        if len(_names(path)) < 2:
            message = f"nothing is imported from {name.text}"
            advice = f"name what you need, as in %import {name.text}.NUMBER"
            self._faults.error(Code.IMPORT, message, name.span, advice)
        return self._import(path[:-1], [(name, _name(alias[-1]) if alias else name)])

    def import_many(self, _: Lexeme, path: list[Lexeme], *listed: Lexeme) -> Import:
        return self._import(path, [(name, name) for name in _names(listed)])

    def path(self, *parts: Lexeme) -> list[Lexeme]:
        return list(parts)

    def modifiers(self, *marks: Lexeme) -> str:
        return "".join(mark.kind for mark in marks)

    def parameters(self, *listed: Lexeme) -> tuple[str, ...]:
        found: dict[str, None] = {}
        for name in _names(listed):
            if name.text in found:
                message = f"the parameter {name.text} is listed twice"
                self._faults.error(Code.DUPLICATE, message, name.span)
            found[name.text] = None
        return tuple(found)

    def priority(self, _: Lexeme, number: Lexeme) -> int:
        if len(number.span.text) > 18:
            self._faults.error(Code.LIMIT, "this priority is too large", number.span)
            return 0
        return int(number.span.text)

    # Expressions

    def option(self, *parts: Any) -> Option:
        items = tuple(part for part in parts if not isinstance(part, Lexeme | tuple))
        # An empty option stands at the bar, bracket or colon before it.
        first = parts[0] if parts else self._latest
        first = first[0] if isinstance(first, tuple) else first
        endings: dict[str, Any] = {}
        for mark, fields in (part for part in parts if isinstance(part, tuple)):
            if fields.keys() & endings.keys():
                message = f'an alternative takes only one "{mark.span.text}"'
                self._faults.error(Code.SYNTAX, message, mark.span)
            endings |= fields
        return Option(items, cover(first, self._latest), **endings)

    def ending(self, mark: Lexeme, value: Lexeme | Symbol) -> tuple[Lexeme, object]:
        given = value.value if isinstance(value, Lexeme) else value
        return mark, {_ENDINGS[mark.kind]: given}

    def quoted_alias(self, mark: Lexeme, kind: Any) -> tuple[Lexeme, object]:
        assert isinstance(kind.value.pattern, Text)
        return mark, {"alias": Name(kind.value.pattern.text, kind.span), "quoted": True}

    def commands(self, mark: Lexeme, *listed: Any) -> tuple[Lexeme, object]:
        return mark, {"alias": listed[0][0], "commands": listed[::2]}

    def command(self, *parts: Lexeme) -> tuple[Name, Name | None]:
        verb, *operand = _names(parts)
        return verb, operand[0] if operand else None

    def associativity(self, word: Lexeme) -> tuple[Lexeme, object]:
        if word.span.text != "%right":
            message = f"{word.span.text} needs a line of its own"
            self._faults.error(Code.SYNTAX, message, word.span)
        return word, {"right": word.span}

    def group(self, opener: Lexeme, inner: Group, closer: Lexeme) -> Group:
        for option in inner.options:
            if span := option.ending.span if option.ending else option.right:
                message = "an alias, action, %do or %prec cannot stand inside brackets"
                advice = "put it last in a whole alternative, or make this group a rule"
                self._faults.error(Code.SYNTAX, message, span, advice)
        return Group(inner.options, cover(opener, closer))

    def optional(self, opener: Lexeme, inner: Group, closer: Lexeme) -> Repetition:
        group = self.group(opener, inner, closer)
        return Repetition(group, 0, 1, group.span, bracketed=True)

    def loop(self, opener: Lexeme, inner: Group, closer: Lexeme) -> Repetition:
        group = self.group(opener, inner, closer)
        return Repetition(group, 0, None, group.span)

    def empty(self, mark: Lexeme) -> Group:
        return sequence((), mark.span)

    def counted(self, item: Item, _: Lexeme, *numbers: Lexeme) -> Repetition:
        counts = cover(numbers[0], numbers[-1])
        bounds = self._bounds(counts, numbers[0].span.text, "..", numbers[-1].span.text)
        return Repetition(item, *bounds, cover(item, numbers[-1]))

    def prefixed(self, counts: Lexeme, *rest: Any) -> Repetition:
        """ISO's `n * item`, and ABNF's `n item` and `n*m item`, where n or m may be missing."""
        bounds = self._bounds(counts.span, *counts.span.text.partition("*"))
        return Repetition(rest[-1], *bounds, cover(counts, rest[-1]))

    def braced_count(self, item: Item, counts: Lexeme) -> Repetition:
        """`item{3}`, `item{2,3}`, `item{2,}` and `item{,3}`, as in a regular expression."""
        inside = counts.span.text[1:-1].replace(" ", "").replace("..", ",")
        bounds = self._bounds(counts.span, *inside.partition(","))
        return Repetition(item, *bounds, cover(item, counts))

    def _bounds(
        self, counts: Span, low: str, separator: str, high: str
    ) -> tuple[int, int | None]:
        least = self._count(counts, low)
        most = self._count(counts, high) if high else None if separator else least
        if most is not None and least > most:
            message = "this range of counts runs backwards"
            self._faults.error(Code.SYNTAX, message, counts)
        return least, most

    def difference(self, item: Item, *rest: Any) -> Difference:
        """`a - b - c` is `a - (b | c)`."""
        excepted = choice(rest[1::2], cover(rest[1], rest[-1]))
        return Difference(item, excepted, cover(item, excepted))

    def nonempty(self, item: Item, minus: Lexeme) -> Item:
        """ISO's `{x}-` excepts the empty sequence."""
        if isinstance(item, Repetition) and item.most is None:
            return Repetition(item.item, 1, None, cover(item, minus))
        return Difference(item, self.empty(minus), cover(item, minus))

    def labelled(self, name: Lexeme, sign: Lexeme, item: Item) -> Labelled:
        return Labelled(name.span.text, item, sign.kind == "+=", cover(name, item))

    def predicate(self, sign: Lexeme, *group: Any) -> Predicate:
        return Predicate(self.group(*group), sign.kind == "!", cover(sign, group[-1]))

    def usage(self, template: Lexeme, *listed: Any) -> Usage:
        return Usage(_name(template), listed[1::2], cover(template, listed[-1]))

    def symbol(self, lexeme: Lexeme) -> object:
        return lexeme.value

    def range(self, low: Any, _: Lexeme, high: Any) -> Inline:
        return character_range(low.value, high.value, cover(low, high), self._faults)

    def _defined(self, head: Lexeme, body: Group | None, is_token: bool) -> Definition:
        name, whole = _name(head), self._whole
        found = Definition(name, body, is_token, whole.text, whole.start, name.text)
        if body is None:
            return found
        *others, last = body.options
        if is_token and last.commands and last.commands[0][0].text in tuple(Verb):
            commands = (self._command(*each) for each in last.commands)
            bare = replace(last, alias=None, commands=())
            return replace(
                found,
                body=Group((*others, bare), body.span),
                commands=tuple(filter(None, commands)),
            )
        for option in () if is_token else body.options:
            if option.alias and option.commands not in ((), ((option.alias, None),)):
                message = "an alias is one name; only a token takes commands"
                self._faults.error(Code.SYNTAX, message, option.alias.span)
        return found

    def _command(self, word: Name, operand: Name | None) -> Command | None:
        if word.text not in tuple(Verb):
            message = f"there is no command {word.text}"
            self._faults.error(Code.SYNTAX, message, word.span, COMMANDS)
            return None
        verb = Verb(word.text)
        if (operand is None) == (verb in _OPERANDS):
            form = f"{verb}({_OPERANDS[verb]})" if verb in _OPERANDS else verb
            self._faults.error(Code.SYNTAX, f"write this as {form}", word.span)
            return None
        span = (operand or word).span
        return Command(verb, operand.text if operand else "", span)

    def _import(self, path: list[Lexeme], names: list[tuple[Name, Name]]) -> Import:
        parts = tuple(name.text for name in _names(path))
        relative = bool(path) and path[0].kind == "."
        return Import(parts, relative, tuple(names), self._whole)

    def _count(self, span: Span, number: str) -> int:
        digits = number.lstrip("0") or "0"
        if digits.startswith("-"):
            self._faults.error(Code.SYNTAX, "a count cannot be negative", span)
        elif len(digits) > 18 or int(digits) > MAX_REPEAT:
            message = f"a count can be at most {MAX_REPEAT:,}"
            advice = "repeat without a bound, and count after parsing"
            self._faults.error(Code.LIMIT, message, span, advice)
        else:
            return int(digits)
        return MAX_REPEAT


def _name(lexeme: Lexeme) -> Name:
    assert isinstance(lexeme.value, Name)
    return lexeme.value


def _names(lexemes: Sequence[Lexeme]) -> list[Name]:
    return [_name(lexeme) for lexeme in lexemes if lexeme.kind == "NAME"]
