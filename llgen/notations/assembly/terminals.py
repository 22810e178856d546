"""The tokens of a grammar, gathered as its rules and directives mention them."""

from collections.abc import Sequence
from dataclasses import replace

from llgen.grammar.codes import Code
from llgen.grammar.limits import MAX_TOKENS
from llgen.grammar.model import Origin, TokenDefinition
from llgen.grammar.patterns import Pattern, Text
from llgen.grammar.source import Span
from llgen.grammar.wording import primed
from llgen.notations.assembly.as_lark.names import anonymous_names
from llgen.notations.assembly.as_lark.pasting import Paster
from llgen.notations.assembly.definitions import Definitions
from llgen.notations.assembly.token_patterns import TokenPatterns
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.syntax import Ignore, Inline, Item, Name, Symbol, only_item


class Terminals:
    """One token for each name, and one for each pattern that is written in place.

    With `supplied`, an undefined name in upper case is a token that the caller supplies.
    In Lark's order of tokens, patterns are the same if they are once `pasted`.
    """

    def __init__(
        self,
        definitions: Definitions,
        patterns: TokenPatterns,
        faults: Faults,
        *,
        supplied: bool,
    ) -> None:
        self.patterns = patterns
        self.used: dict[str, TokenDefinition] = {}
        self.skipped: dict[Ignore, str] = {}  # the token of each `%ignore` line
        self._paster = Paster(definitions, patterns) if patterns.as_lark else None
        self.pasted = dict(self._paster.named if self._paster else {})
        self._ignores: dict[str, int] = {}
        self._definitions = definitions
        self._supplied = supplied
        self._faults = faults
        self._positions: dict[str, int] = {}
        # As in Lark, a literal means the last named token with its pattern.
        self._by_pattern: dict[Pattern, str] = {
            self._paster.named[name] if self._paster else pattern: name
            for name, definition in definitions.items()
            if not (definition.hidden or (patterns.as_antlr and name.startswith("_")))
            and (pattern := self.patterns.named(name))
        }

    def in_order(self) -> tuple[TokenDefinition, ...]:
        names = anonymous_names(self._definitions, self._ignores, self.find)
        tokens = sorted(self.used.values(), key=lambda t: self._positions[t.name])
        return tuple(replace(t, lark_name=names.get(t.name, t.name)) for t in tokens)

    def use(self, symbol: Symbol, position: int) -> str:
        """The name of the symbol's token. `position` is the place in the top file."""
        name = self.find(symbol)
        if name in self.used:
            return name
        if name is not None:
            definition = self._definitions[name]
            pattern, position = self.patterns.named(name), definition.position
            # A faulty pattern has its diagnostic, and must cause no second one.
            origin = Origin.NAMED if pattern else Origin.EXTERNAL
            span, priority = definition.name.span, definition.priority
            token = TokenDefinition(name, pattern, origin, span, priority)
        elif isinstance(symbol, Name):
            supplied = self._supplied and symbol.text.isupper()
            origin = Origin.EXTERNAL if supplied else Origin.UNDEFINED
            token = TokenDefinition(symbol.text, None, origin, symbol.span)
        else:
            token = self._inline(symbol, symbol)
            self._by_pattern[self._identity(symbol)] = token.name
        return self._add(token, position, symbol.span)

    def _identity(self, symbol: Inline) -> Pattern:
        return self._paster.paste(symbol) if self._paster else symbol.pattern

    def _inline(self, symbol: Inline, written: Item) -> TokenDefinition:
        name = primed(symbol.text, self.used, self._definitions)
        if self._paster:
            self.pasted[name] = self._paster.paste(written)
        return TokenDefinition(name, symbol.pattern, Origin.INLINE, symbol.span)

    def _add(self, token: TokenDefinition, position: int, use: Span) -> str:
        self.used[token.name] = token
        self._positions[token.name] = position
        if len(self.used) > MAX_TOKENS:
            message = f"the grammar has more than {MAX_TOKENS:,} tokens"
            self._faults.stop(Code.LIMIT, message, use)
        return token.name

    def find(self, symbol: Symbol) -> str | None:
        """The name of the symbol's token, if it is defined or has been used."""
        definition = self._definitions.get(symbol.text)
        if definition and definition.is_token:
            return symbol.text
        if isinstance(symbol, Inline):
            return self._by_pattern.get(self._identity(symbol))
        return symbol.text if symbol.text in self.used else None

    def mentioned(self, symbol: Symbol) -> str | None:
        """As `find`, for a directive, which need not spell a literal as the rules do."""
        if found := self.find(symbol):
            return found
        match symbol:
            case Name(text) | Inline(pattern=Text(text)):
                exact = self._by_pattern.get(Text(text))
                return exact or self._by_pattern.get(Text(text, ignore_case=True))
        return None

    def ignore(self, statements: Sequence[Ignore]) -> None:
        for number, statement in enumerate(statements):
            self._ignore(statement, number)

    def ignored_twin(self, token: TokenDefinition, line: Ignore) -> TokenDefinition:
        """A nameless token with the same pattern, for the modes in which it is ignored."""
        name = primed(
            " ".join(line.body.span.text.split()), self.used, self._definitions
        )
        if token.name in self.pasted:
            self.pasted[name] = self.pasted[token.name]
        twin = replace(token, name=name, origin=Origin.INLINE, commands=())
        self.used[name] = replace(twin, span=line.body.span)
        return self.used[name]

    def _ignore(self, statement: Ignore, number: int) -> None:
        body, position = statement.body, statement.span.start
        if len(body.options) == 1 and not body.options[0].items:
            return
        if (pattern := self.patterns.anonymous(body)) is None:
            return
        symbol = only_item(body)
        if not isinstance(symbol, Name | Inline):
            symbol = Inline(" ".join(body.span.text.split()), pattern, body.span)
        if self._paster and isinstance(symbol, Inline):
            # Lark makes a token of the line, even if another has the same pattern.
            name = self._add(self._inline(symbol, body), position, body.span)
            self._ignores[name] = number
            same = self._definitions.get(self._by_pattern.get(self.pasted[name], ""))
            if same is None or same.imported or same.position < position:
                self._by_pattern[self.pasted[name]] = name
        else:
            name = self.use(symbol, position)
        self.used[name] = replace(self.used[name], ignored=True)
        self.skipped[statement] = name
