"""Lexer rules as definitions of tokens."""

from collections.abc import Container, Iterator
from dataclasses import replace
from itertools import count

from llgen.grammar import intervals
from llgen.grammar.codes import Code
from llgen.grammar.model import DEFAULT_MODE, Command, Condition, Verb
from llgen.grammar.patterns import Characters, Joined, Pattern, Regex, Text
from llgen.grammar.source import Span
from llgen.notations.antlr import characters
from llgen.notations.antlr.characters import CharacterSet
from llgen.notations.antlr.files import (
    Alternative,
    Block,
    Element,
    File,
    LexerCommand,
    Negation,
    Range,
    Repeat,
    Rule,
    TargetCode,
    mode_name,
)
from llgen.notations.antlr.scanning import is_token_name
from llgen.notations.reading.faults import Faults, did_you_mean
from llgen.notations.reading.lexemes import Lexeme
from llgen.notations.reading.syntax import (
    Definition,
    Directive,
    Group,
    Ignore,
    Inline,
    Item,
    Name,
    Option,
    Repetition,
    Statement,
    only_item,
    sequence,
)

_END_OF_TEXT = Regex(r"\Z")
_PLAIN_COMMANDS = {"skip": None, "more": Verb.MORE, "popMode": Verb.POP}
_CALLS = {"channel": None, "type": Verb.TYPE, "mode": Verb.MODE, "pushMode": Verb.PUSH}
_VISIBLE = ("DEFAULT_TOKEN_CHANNEL", "0")


class LexerRules:
    """`statements` define the tokens, at positions from `first` on.

    `visible` are the tokens that can reach the parser, and `named` those that a rule
    may mention. `aliases` has, by its text, the rules that a literal in a parser rule
    can mean, each with its own spelling of the literal.
    """

    def __init__(self, file: File, first: int, faults: Faults) -> None:
        self._faults = faults
        self._channels = [*_VISIBLE, "HIDDEN", *(each.text for each in file.channels)]
        self.any_case = self._any_case = self._is_any_case(file.settings, False)
        self.statements: list[Statement] = []
        self.aliases: dict[str, list[tuple[str, str]]] = {}
        self.visible: dict[str, None] = {}
        rules = [rule for rule in file.rules if is_token_name(rule.name.text)]
        self.fragments = {rule.name.text for rule in rules if rule.is_fragment}
        self.named = {r.name.text: r.name for r in rules if not r.is_fragment}
        self._positions = count(first)
        for mode in dict.fromkeys([DEFAULT_MODE, *(rule.mode for rule in rules)]):
            own = [rule for rule in rules if rule.mode == mode]
            if own and mode != DEFAULT_MODE:
                heading = Name(mode, own[0].name)
                self.statements.append(Directive("%mode", (heading,), heading.span))
            for rule in own:
                self._add(rule)

    def declare(self, name: str, span: Span) -> None:
        """Makes sure that a token exists, if only without a pattern."""
        if name not in self.named:
            self.named[name] = span
            self.statements.append(
                Definition(
                    Name(name, span), None, True, "", next(self._positions), name
                )
            )

    def apart_from(self, literals: Container[Pattern]) -> Iterator[Statement]:
        """The statements, such that no token is taken for one of the parser's literals."""
        for each in self.statements:
            if isinstance(each, Definition) and each.body:
                item = only_item(each.body)
                if isinstance(item, Inline) and item.pattern in literals:
                    each = replace(each, body=_unlike_a_literal(each.body))
            yield each

    def _is_any_case(self, settings: dict[str, Span], otherwise: bool) -> bool:
        given = settings.get("caseInsensitive")
        if given and given.text not in ("true", "false"):
            self._faults.error(Code.SYNTAX, "caseInsensitive is true or false", given)
        return given.text == "true" if given else otherwise

    def _add(self, rule: Rule) -> None:
        self._any_case = self._is_any_case(rule.settings, self.any_case)
        *others, last = rule.body.alternatives
        for each in rule.body.alternatives:
            if each.label:
                message = "only the alternatives of a parser rule take a # label"
                self._faults.error(Code.SYNTAX, message, each.label)
            if each.commands and others:
                message = "a command is for a whole rule, so that needs one alternative"
                advice = "put brackets around the alternatives"
                self._faults.error(Code.SYNTAX, message, each.commands[0].verb, advice)
        body = self._group(rule.body)
        if literal := _only_literal(rule):
            text = characters.literal_text(literal, self._faults)
            self.aliases.setdefault(text, []).append((rule.name.text, literal.text))
        else:
            body = _unlike_a_literal(body)
        commands, ignored = self._commands(() if rule.is_fragment else last.commands)
        name = self._name(rule.name)
        self.statements.append(
            Definition(
                name,
                body,
                True,
                rule.span.text,
                next(self._positions),
                name.text,
                hidden=rule.is_fragment,
                commands=commands,
            )
        )
        if ignored:
            self.statements.append(Ignore(sequence([name], name.span), name.span))
        elif not (rule.is_fragment or any(c.verb is Verb.MORE for c in commands)):
            types = (c.name for c in commands if c.verb is Verb.TYPE)
            self.visible[next(types, name.text)] = None

    def _name(self, span: Span) -> Name:
        """A fragment gets an underscore, since a token may be declared by its name."""
        return Name("_" * (span.text in self.fragments) + span.text, span)

    def _commands(
        self, written: tuple[LexerCommand, ...]
    ) -> tuple[tuple[Command, ...], bool]:
        """And whether the token is ignored. Of skip, more and type, the last counts."""
        moves: list[Command] = []
        fate: list[Command] = []
        is_skipped = is_hidden = False
        for command in filter(self._is_sound, written):
            (verb, operand), word = command, command.word
            name = operand.text if operand else ""
            own = (_PLAIN_COMMANDS | _CALLS)[word]
            if word == "channel":
                is_hidden = name not in _VISIBLE
            elif own is None or own in (Verb.MORE, Verb.TYPE):
                is_skipped = own is None
                fate = [Command(own, name, operand or verb)] if own else []
            else:
                moves.append(Command(own, name and mode_name(name), operand or verb))
        return (*fate, *moves), is_skipped or is_hidden

    def _is_sound(self, command: LexerCommand) -> bool:
        (verb, operand), word = command, command.word
        advice = None
        if word not in _PLAIN_COMMANDS | _CALLS:
            message = f"there is no lexer command {verb.text}"
            advice = did_you_mean(verb.text, _PLAIN_COMMANDS | _CALLS)
        elif (operand is None) == (word in _CALLS):
            message = f"{verb.text} takes {'no' if operand else 'one'} argument"
        elif operand and word == "channel":
            if operand.text in self._channels or operand.text.isdigit():
                return True
            message = f"there is no channel {operand.text}"
            advice = f"declare it: channels {{ {operand.text} }}"
        elif operand and (operand.text.strip("0").isdigit() or operand.text == "EOF"):
            message = f"llgen cannot give {verb.text} the argument {operand.text}"
            advice = "name a mode or a token of the grammar"
        else:
            return True
        self._faults.error(Code.SYNTAX, message, operand or verb, advice)
        return False

    def _group(self, block: Block) -> Group:
        options = (
            Option(tuple(i for e in each.elements for i in self._items(e)), each.span)
            for each in block.alternatives
        )
        return Group(tuple(options), block.span)

    def _items(self, element: Element) -> Iterator[Item]:
        span = element.span
        match element:
            case TargetCode():
                pass
            case Condition():
                yield element  # which is refused in any token
            case Block():
                yield self._group(element)
            case Repeat(inner, least, most, lazy):
                for item in self._items(inner):
                    yield Repetition(item, least, most, span, lazy=lazy)
            case Lexeme("NAME") if span.text != "EOF":
                yield self._name(span)
            case _:
                yield Inline(span.text, self._pattern(element), span)

    def _pattern(self, element: Element) -> Pattern:
        match element:
            case Lexeme("NAME"):
                return _END_OF_TEXT
            case Lexeme("."):
                return Characters(intervals.EVERYTHING)
            case Lexeme("LITERAL", span):
                text = characters.literal_text(span, self._faults)
                return characters.literal_pattern(text, self._any_case)
            case Negation(item):
                return self._set(item).pattern(negated=True)
        return self._set(element).pattern()

    def _set(self, element: Element) -> CharacterSet:
        faults, any_case = self._faults, self._any_case
        match element:
            case Lexeme("SET", span):
                return characters.character_set(span, any_case, faults)
            case Lexeme("LITERAL", span):
                return self._set(Range(element, element, span))
            case Range(low, high, span):
                first, last = (
                    characters.literal_text(e.span, faults) for e in (low, high)
                )
                return characters.checked_range(first, last, any_case, span, faults)
            case Block(rows) if all(len(row.elements) == 1 for row in rows):
                return characters.union(self._set(row.elements[0]) for row in rows)
        message = "~ takes a character, a range, a set, or a choice of those"
        faults.error(Code.BAD_PATTERN, message, element.span)
        return CharacterSet(())


def _only_literal(rule: Rule) -> Span | None:
    """The literal that ANTLR takes as another name for the rule, if there is one.

    It may be followed by one action, or else by two commands, one without an argument.
    """
    match rule.body.alternatives:
        case _ if rule.is_fragment or rule.settings:
            return None
        case (Alternative((Lexeme("LITERAL", span), TargetCode()), commands=()),):
            return span
        case (Alternative((Lexeme("LITERAL", span),), commands=commands),):
            calls = sum(each.operand is not None for each in commands)
            return span if len(commands) < 3 and calls < 2 else None
    return None


def _unlike_a_literal(body: Group) -> Group:
    """A body such as `('a')`, so that the literal `'a'` does not mean its rule."""
    item: Item = body
    while isinstance(item, Group) and [len(o.items) for o in item.options] == [1]:
        item = item.options[0].items[0]
    if isinstance(item, Inline) and isinstance(item.pattern, Text):
        return sequence(
            [Inline(item.text, Joined((item.pattern,)), item.span)], item.span
        )
    return body
