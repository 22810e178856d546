"""Lexer rules as definitions of tokens."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from itertools import count

from llgen.grammar import intervals
from llgen.grammar.codes import Code
from llgen.grammar.model import DEFAULT_MODE, Command, Verb
from llgen.grammar.patterns import Characters, Joined, Pattern, Regex, Text
from llgen.grammar.source import Span
from llgen.notations.antlr import characters
from llgen.notations.antlr.characters import CharacterSet
from llgen.notations.antlr.files import File, Range, Rule, is_literal, mode_name
from llgen.notations.antlr.scanning import is_token_name
from llgen.notations.reading.faults import Faults, did_you_mean
from llgen.notations.reading.syntax import (
    Definition,
    Difference,
    Directive,
    Group,
    Ignore,
    Inline,
    Item,
    Name,
    Statement,
    only_item,
    sequence,
    with_parts,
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
        self.named = dict.fromkeys(r.name.text for r in rules if not r.is_fragment)
        self._positions = count(first)
        for mode in dict.fromkeys([DEFAULT_MODE, *(rule.mode for rule in rules)]):
            own = [rule for rule in rules if rule.mode == mode]
            if own and mode != DEFAULT_MODE:
                heading = Name(mode, own[0].name.span)
                self.statements.append(Directive("%mode", (heading,), heading.span))
            for rule in own:
                self._add(rule)

    def declare(self, name: str, span: Span) -> None:
        """Makes sure that a token exists, if only without a pattern."""
        if name not in self.named:
            self.named[name] = None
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
        *others, last = rule.body.options
        for each in rule.body.options:
            if each.alias:
                message = "only the alternatives of a parser rule take a # label"
                self._faults.error(Code.SYNTAX, message, each.alias.span)
            if each.commands and others:
                message = "a command is for a whole rule, so that needs one alternative"
                advice = "put brackets around the alternatives"
                self._faults.error(
                    Code.SYNTAX, message, each.commands[0][0].span, advice
                )
        body = with_parts(rule.body, self._resolved)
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

    def _name(self, name: Name) -> Name:
        """A fragment gets an underscore, since a token may be declared by its name."""
        return Name("_" * (name.text in self.fragments) + name.text, name.span)

    def _commands(
        self, written: Iterable[tuple[Name, Name | None]]
    ) -> tuple[tuple[Command, ...], bool]:
        """And whether the token is ignored. Of skip, more and type, the last counts."""
        moves: list[Command] = []
        fate: list[Command] = []
        is_skipped = is_hidden = False
        for verb, operand in written:
            word = verb.text[0].lower() + verb.text[1:]  # ANTLR takes a capital too
            if not self._is_sound(word, verb, operand):
                continue
            name, span = operand.text if operand else "", (operand or verb).span
            own = (_PLAIN_COMMANDS | _CALLS)[word]
            if word == "channel":
                is_hidden = name not in _VISIBLE
            elif own is None or own in (Verb.MORE, Verb.TYPE):
                is_skipped = own is None
                fate = [Command(own, name, span)] if own else []
            else:
                moves.append(Command(own, name and mode_name(name), span))
        return (*fate, *moves), is_skipped or is_hidden

    def _is_sound(self, word: str, verb: Name, operand: Name | None) -> bool:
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
        self._faults.error(Code.SYNTAX, message, (operand or verb).span, advice)
        return False

    def _resolved(self, item: Item) -> Item:
        """With a pattern in place of each terminal."""
        pattern: Pattern
        match item:
            case Name("EOF"):
                pattern = _END_OF_TEXT
            case Name("."):
                pattern = Characters(intervals.EVERYTHING)
            case Name(text) if text[0].isalnum():
                return self._name(item)
            case Name(_, span) if is_literal(item):
                text = characters.literal_text(span, self._faults)
                pattern = characters.literal_pattern(text, self._any_case)
            case Name():
                pattern = self._set(item).pattern()
            case Difference(_, excepted):
                pattern = self._set(excepted).pattern(negated=True)
            case _:
                return with_parts(item, self._resolved)
        return Inline(item.span.text, pattern, item.span)

    def _set(self, item: Item) -> CharacterSet:
        faults, any_case = self._faults, self._any_case
        match item:
            case Name(text, span) if text[0] == "[":
                return characters.character_set(span, any_case, faults)
            case Name(text, span) if text[0] == "'":
                ends = item.ends if isinstance(item, Range) else (span, span)
                first, last = (characters.literal_text(end, faults) for end in ends)
                return characters.checked_range(first, last, any_case, span, faults)
            case Group(rows) if all(len(row.items) == 1 for row in rows):
                return characters.union(self._set(row.items[0]) for row in rows)
        message = "~ takes a character, a range, a set, or a choice of those"
        faults.error(Code.BAD_PATTERN, message, item.span)
        return CharacterSet(())


def _only_literal(rule: Rule) -> Span | None:
    """The literal that ANTLR takes as another name for the rule, if there is one.

    It may be followed by one action, or else by two commands, one without an argument.
    """
    item, commands = only_item(rule.body), rule.body.options[0].commands
    if rule.is_fragment or rule.settings or not (item and is_literal(item)):
        return None
    if actions := [code.span for code in rule.code if not code.name]:
        fits = len(actions) == 1 and actions[0].start > item.span.start and not commands
    else:
        fits = len(commands) < 3 and sum(bool(operand) for _, operand in commands) < 2
    return item.span if fits else None


def _unlike_a_literal(body: Group) -> Group:
    """A body such as `('a')`, so that the literal `'a'` does not mean its rule."""
    item: Item | None = body
    while isinstance(item, Group):
        item = only_item(item)
    if isinstance(item, Inline) and isinstance(item.pattern, Text):
        return sequence(
            [Inline(item.text, Joined((item.pattern,)), item.span)], item.span
        )
    return body
