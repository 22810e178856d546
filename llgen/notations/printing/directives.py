"""The lines around the rules: directives before them, tokens after."""

from collections.abc import Iterable
from dataclasses import replace

from llgen.grammar.model import (
    DEFAULT_MODE,
    Command,
    Grammar,
    Lookahead,
    OperatorBinding,
    Origin,
    Repeat,
    TiePolicy,
    TokenDefinition,
    TokenOrder,
    Verb,
    used_tokens,
    walk_rules,
)
from llgen.grammar.patterns import Characters, Nested, Part, Pattern, walk
from llgen.notations.assembly.starts import default_starts
from llgen.notations.assembly.white_space import implied_tokens
from llgen.notations.printing.patterns import (
    bracket_name,
    bracket_text,
    pattern_text,
    respelled,
)
from llgen.notations.printing.spelling import Spelling, is_greedy_everywhere


def needs_start_rule(grammar: Grammar, spelling: Spelling) -> bool:
    """Lark has no `%start`, and looks for a rule named `start`."""
    is_free = "start" not in spelling.rules.values()
    return spelling.notation == "lark" and len(grammar.starts) == 1 and is_free


def directive_lines(grammar: Grammar, spelling: Spelling) -> list[str]:
    notation = spelling.notation

    def line(word: str, names: Iterable[str]) -> str:
        return " ".join((word, *map(spelling.operand, names)))

    def listed(names: frozenset[str]) -> list[str]:
        return [token.name for token in grammar.tokens if token.name in names]

    lines: list[str] = []
    if notation == "llg":
        lines += (f"%python {{{code.text}}}" for code in grammar.preamble)
    if not _start_is_implied(grammar, spelling):
        lines.append(line("%start", grammar.starts))
    lines += (line(f"%{each.associativity}", each.names) for each in grammar.levels)
    if (
        grammar.implied_greedy and grammar.tie_policy is not TiePolicy.LALR
    ) or is_greedy_everywhere(grammar):
        lines += ["%greedy"] * (notation not in ("lark", "pgen"))
    elif grammar.greedy and notation != "lark":
        lines.append(line("%greedy", listed(grammar.greedy)))
    if grammar.ordered and notation not in ("lark", "abnf"):
        ordered = [rule.name for rule in grammar.rules if rule.name in grammar.ordered]
        everywhere = len(ordered) == len(grammar.rules)
        lines += [line("%ordered", [] if everywhere else ordered)] * bool(ordered)
    if grammar.soft:
        lines.append(line("%soft", listed(grammar.soft)))
    if indent := grammar.indent:
        lines.append(line("%indent", (indent.newline, indent.indent, indent.dedent)))
    if grammar.contextual and not is_contextual_anyway(grammar, spelling):
        lines.append("%contextual")
    first_match = grammar.token_order is TokenOrder.FIRST_MATCH
    if first_match and not (notation == "lark" and is_larks_own(grammar)):
        lines.append("%lark_order")
    elif notation == grammar.notation == "lark" and not first_match:
        lines += ["%longest"] * is_larks_own(grammar)
    if grammar.token_order is TokenOrder.AS_DEFINED:
        lines.append("%antlr_order")
    if grammar.operator_binding is OperatorBinding.BY_POSITION:
        lines.append("%antlr_precedence")
    reserved = _reserved(grammar)
    lines += (
        line("%reserved", reserved[n : n + 6]) for n in range(0, len(reserved), 6)
    )
    parts = walk_rules(grammar.rules)
    if notation == "llg" and any(
        isinstance(p, Repeat) and p.placeholders for p in parts
    ):
        lines.append("%placeholders")
    return lines


def _reserved(grammar: Grammar) -> list[str]:
    """The tokens that nothing else would have the scanner try."""
    used = set(used_tokens(*grammar.rules, predicates=True))
    used |= {*grammar.soft, *(name for level in grammar.levels for name in level.names)}
    used |= {grammar.indent.newline} if grammar.indent else set()
    idle = (t for t in grammar.tokens if t.pattern and not (t.ignored or t.commands))
    return [token.name for token in idle if token.name not in used]


def is_larks_own(grammar: Grammar) -> bool:
    """Whether the grammar, printed as a .lark file, gets Lark's order of tokens."""
    parts = walk_rules(grammar.rules)
    if (
        grammar.levels
        or grammar.token_order is TokenOrder.AS_DEFINED
        or grammar.operator_binding is OperatorBinding.BY_POSITION
    ):
        return False
    return not any(isinstance(part, Lookahead) for part in parts)


def is_contextual_anyway(grammar: Grammar, spelling: Spelling) -> bool:
    if spelling.like_lark:
        return spelling.notation == "lark"
    inline = (grammar.token[name] for name in spelling.inline)
    return any(isinstance(token.pattern, Characters) for token in inline)


def _start_is_implied(grammar: Grammar, spelling: Spelling) -> bool:
    if needs_start_rule(grammar, spelling):
        return True
    starts = [spelling.rules[name] for name in grammar.starts]
    first = spelling.rules[grammar.rules[0].name]
    has_start = "start" in spelling.rules.values()
    if spelling.like_lark:
        return starts == ["start" if has_start else first]
    if spelling.notation in ("pgen", "abnf"):
        return grammar.starts == default_starts(grammar.rules, "pgen")
    return starts == [first] and (first == "start" or not has_start)


def token_lines(grammar: Grammar, spelling: Spelling) -> list[str]:
    """The definitions in the grammar's order, which resolves ties between tokens."""
    implied: tuple[TokenDefinition, ...] = ()
    if not spelling.like_lark and spelling.notation != "abnf":
        matched = [token for token in grammar.tokens if not token.ignored]
        implied = implied_tokens(matched, grammar.indent, grammar.rules[0].span)
    ignored = [token.pattern for token in grammar.tokens if token.ignored]
    skips_as_implied = ignored == [token.pattern for token in implied]
    supplied = (grammar.indent.indent, grammar.indent.dedent) if grammar.indent else ()
    lines: list[str] = []
    modes: tuple[str, ...] = (DEFAULT_MODE,)

    def defined(name: str, pattern: Pattern, priority: int = 0) -> str:
        if isinstance(pattern, Part) and pattern.name == name:
            pattern = pattern.pattern
        if grammar.token_order is TokenOrder.AS_DEFINED:
            pattern = respelled(pattern, spelling.operand)
        head = spelling.operand(name)
        has_colon = spelling.like_lark and head.isupper()
        head += f".{priority}" if priority else ""
        return (
            f"{f'{head}:' if has_colon else f'%token {head}'} {pattern_text(pattern)}"
        )

    def command(each: Command) -> str:
        is_type = each.verb is Verb.TYPE
        return str(replace(each, name=spelling.operand(each.name)) if is_type else each)

    for token in grammar.tokens:
        name = spelling.named.get(token.name)
        if token.pattern and (name or token.ignored) and token.modes != modes:
            modes = token.modes
            lines += ["", f"%mode {' '.join(modes)}"]
        if name and token.pattern:
            commands = ", ".join(map(command, token.commands))
            lines.append(defined(token.name, token.pattern, token.priority))
            lines[-1] += f" -> {commands}" if commands else ""
        elif name and token.origin is Origin.EXTERNAL and token.name not in supplied:
            is_implied = spelling.notation == "pgen" and name.isupper()
            lines += [f"%declare {name}"] * (not is_implied)
        if token.ignored and token.pattern and (name or not skips_as_implied):
            lines.append(f"%ignore {name or pattern_text(token.pattern)}")
    if fragments := [name for name in spelling.parts if name not in grammar.token]:
        lines += ["", *(defined(name, spelling.parts[name]) for name in fragments)]
    parts = (
        p for token in grammar.tokens if token.pattern for p in walk(token.pattern)
    )
    nests = {b: p for p in parts if isinstance(p, Nested) for b in p.brackets}
    for bracket, nested in nests.items():
        name = bracket_name(bracket.name)
        opening = f"{name}:" if spelling.like_lark else f"%token {name}"
        lines.append(f"{opening} {bracket_text(bracket, nested)}")
    return lines + ["%ignore"] * bool(implied and not ignored)
