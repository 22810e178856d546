"""The faults of a grammar's rules that are not conflicts: all of them, each once."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace

from llgen.grammar import model
from llgen.grammar.codes import Code
from llgen.grammar.derivability import deriving, structure
from llgen.grammar.diagnostics import Diagnostic, warning
from llgen.grammar.graphs import components, reachable
from llgen.grammar.model import (
    Alternative,
    AtEnd,
    Choice,
    Condition,
    Expression,
    Grammar,
    Label,
    Lookahead,
    Nonterminal,
    Origin,
    Repeat,
    Rule,
    Terminal,
    callees,
    used_tokens,
    walk_rule,
    walk_rules,
)
from llgen.grammar.wording import closest, is_typo, listed, quoted, style_of
from llgen.validation.predicates import bad_predicates
from llgen.validation.termination import (
    cyclic_rules,
    huge_empty_trees,
    nullable_loops,
    unproductive_rules,
)

MAX_SUGGESTIONS = 50  # each compares a name with all the others
MAX_NAMED = 12
_TOP = re.compile(r"(?i)start|root|program|prog|script|document|(?:source.?)?file")
_END_OF_INPUT = ("EOF", "EOI", "ENDMARKER")


def validate(grammar: Grammar) -> list[Diagnostic]:
    """Every fault, in the order of the file."""
    inside = structure(grammar)
    nullable = deriving(inside)
    calls = {
        rule: [grammar.rule[name] for name in callees(rule, predicates=True)]
        for rule in grammar.rules
    }
    starts = [grammar.rule[name] for name in grammar.starts]
    uses = _undefined_uses(grammar)
    meant = _suggestions(grammar, list(uses))
    usual = [
        n for n in uses if n in grammar.guesses and not _is_typo(grammar, n, meant)
    ]
    meant = {name: other for name, other in meant.items() if name not in usual}
    # A rule that lost its caller to a typo is not a second fault.
    excused = [grammar.rule[name] for name in meant.values() if name in grammar.rule]
    used = set(reachable(starts, calls.__getitem__))
    found = [
        *_undefined_tokens(grammar, [uses[name][0] for name in usual]),
        *(_undefined(grammar, uses[n], meant.get(n)) for n in uses if n not in usual),
        *_unreachable(grammar, calls, starts + excused),
        *unproductive_rules(grammar, inside, used),
        *cyclic_rules(grammar, inside, nullable),
        *nullable_loops(grammar, inside, nullable),
        *huge_empty_trees(grammar, inside, nullable, used),
        *bad_predicates(grammar, inside, nullable),
        *_repeated_alternatives(grammar),
    ]
    # The instances of a template share its text, and so its faults.
    unique = {(d.span.source.name, d.span.start, d.code): d for d in reversed(found)}
    return [unique[key] for key in sorted(unique)]


def _undefined_uses(grammar: Grammar) -> dict[str, list[Terminal]]:
    names = {t.name for t in grammar.tokens if t.origin is Origin.UNDEFINED}
    uses: dict[str, list[Terminal]] = {}
    for part in walk_rules(grammar.rules if names else (), predicates=True):
        if isinstance(part, Terminal) and part.name in names:
            uses.setdefault(part.name, []).append(part)
    return uses


def _suggestions(grammar: Grammar, undefined: Sequence[str]) -> dict[str, str]:
    named = (Origin.NAMED, Origin.EXTERNAL)
    known = [rule.kind for rule in grammar.rules]
    known += [t.name for t in grammar.tokens if t.origin in named and not t.ignored]
    return {
        name: meant
        for name in undefined[:MAX_SUGGESTIONS]
        if not name.startswith("?") and (meant := closest(name, known))
    }


def _is_typo(grammar: Grammar, name: str, meant: Mapping[str, str]) -> bool:
    """In `number ::= NUMBER`, the rule is no candidate for the name that it uses."""
    rule = grammar.rule.get(meant.get(name, ""))
    is_user = rule is not None and name in used_tokens(rule)
    return name in meant and is_typo(name, meant[name]) and not is_user


def _undefined_tokens(
    grammar: Grammar, uses: Sequence[Terminal]
) -> Iterator[Diagnostic]:
    """One error for all the names that look like usual tokens, such as IDENT."""
    if not uses:
        return
    first = _undefined(grammar, uses[:1], None)
    lines = tuple(line for use in uses for line in grammar.guesses[use.name])
    names = listed((use.span.text for use in uses), most=MAX_NAMED)
    message = f"{names} are not defined" if len(uses) > 1 else first.message
    yield replace(first, message=message, additions=lines)


def _undefined(
    grammar: Grammar, uses: Sequence[Terminal], meant: str | None
) -> Diagnostic:
    style = style_of(grammar)
    name, span = uses[0].name, uses[0].span
    spelled = style.name(name)
    message = f"{spelled} is not defined"
    if name.startswith("?"):
        message = f"the special sequence {name} does not say what text it matches"
        fix = f"give it a pattern: %token {name} /.../"
    elif name.strip("_").upper() in _END_OF_INPUT:
        fix = f"leave {spelled} out: a parser always reads to the end of its input"
    elif name.strip("_") in ("INDENT", "DEDENT"):
        bare = name.strip("_")
        names = (name.replace(bare, word) for word in ("NEWLINE", "INDENT", "DEDENT"))
        fix = f"for blocks by indentation, add: %indent {' '.join(names)}"
    elif style.has_predicates and name.lstrip("_")[:1].isupper():
        fix = f"define the token: {name}: /.../"
    else:
        rule = style.rule(spelled, ["..."])
        fix = f"add a rule, `{rule}`, or make it a token: %token {spelled} /.../"
    if meant:
        message += (
            f"; did you mean {style.name(meant) if meant in grammar.rule else meant}?"
        )
        fix = f"if not, {fix}"
    again = [use.span for use in uses[1:] if use.span.source is span.source]
    lines = [str(n) for n in sorted({use.line for use in again[:100]} - {span.line})]
    notes = [f"also used on line{'s' * (len(lines) > 1)} {listed(lines)}"] * bool(lines)
    return Diagnostic("error", Code.UNDEFINED, message, span, tuple(notes), fix)


def _unreachable(
    grammar: Grammar, calls: Mapping[Rule, Sequence[Rule]], roots: Sequence[Rule]
) -> Iterator[Diagnostic]:
    """One warning for each rule that nothing uses, naming those lost with it."""
    style = style_of(grammar)
    seen = set(reachable(roots, calls.__getitem__))
    order = {rule: index for index, rule in enumerate(grammar.rules)}
    lost: dict[Rule, list[Rule]] = {}
    for component in reversed(components(grammar.rules, calls.__getitem__)):
        root = min(component, key=lambda r: (not _TOP.fullmatch(r.name), order[r]))
        if root not in seen:
            lost[root] = reachable(
                [root], lambda r: [c for c in calls[r] if c not in seen]
            )
            seen.update(lost[root])
    top = _likelier_start(grammar, calls, list(lost))
    starts = listed(map(style.name, grammar.starts), "or")
    kept = [style.name(name) for name in ([top.name] if top else grammar.starts)]
    for root, rules in lost.items():
        names = [style.name(rule.name) for rule in rules]
        plural = "s" * (len(names) > 1)
        message = f"rule{plural} {listed(names)} cannot be reached from {starts}"
        line = style.starts([*kept, names[0]])
        fix = f"use it, delete it, or let parsing start there: {line}"
        additions = grammar.guesses.get(root.name, ())
        if root is top:
            additions = (style.starts(names[:1]),)
            fix = f"if it is the top of the grammar, add: {additions[0]}"
        found = warning(Code.UNREACHABLE, message, root.span, fix)
        yield replace(found, additions=additions)


def _likelier_start(
    grammar: Grammar, calls: Mapping[Rule, Sequence[Rule]], unused: Sequence[Rule]
) -> Rule | None:
    """The unused rule that is likelier the top than the start is, by name or else by size."""
    start = grammar.rule[grammar.starts[0]]
    if len(grammar.starts) > 1 or not unused:
        return None

    def rank(rule: Rule) -> tuple[bool, int]:
        reached = reachable([rule], calls.__getitem__)
        is_named = bool(_TOP.fullmatch(rule.name))
        # A mere alias of one of the start's inner rules must not win by counting itself.
        is_alias = len(calls[rule]) == 1 and start not in (rule, *calls[rule])
        return is_named and len(reached) > 1, len(reached) - is_alias

    best = max((start, *unused[:MAX_SUGGESTIONS]), key=rank)
    return None if best is start else best


def _repeated_alternatives(grammar: Grammar) -> Iterator[Diagnostic]:
    for rule in grammar.rules:
        groups = [part.options for part in walk_rule(rule) if isinstance(part, Choice)]
        for options in (rule.alternatives, *groups):
            first: dict[Hashable, Alternative | Expression] = {}
            for option in options if len(options) > 1 else ():
                earlier = first.setdefault(_content(option), option)
                # Arguments can make two alternatives of a template the same.
                if earlier is not option and not rule.template:
                    message = f"{quoted(option)} is already an alternative here"
                    yield warning(Code.DUPLICATE, message, option.span, "delete it")


def _content(part: Alternative | Expression) -> Hashable:
    """Equal for parts that match the same and build the same."""
    match part:
        case Alternative(body, _, alias, action, precedence, effect):
            code = tuple(each and each.text.strip() for each in (action, effect))
            return _content(body), alias, code, precedence
        case Terminal(name, _, keep):
            return name, keep
        case Nonterminal(name):
            return name
        case model.Sequence(inner) | Choice(inner):
            return isinstance(part, Choice), tuple(map(_content, inner))
        case Repeat(item, least, most, _, placeholders):
            return Repeat, _content(item), least, most, placeholders
        case Label(name, item, collects):
            return Label, name, _content(item), collects
        case Lookahead(body, negated):
            return Lookahead, isinstance(part, AtEnd), _content(body), negated
        case Condition(code):
            return Condition, code.text.strip()
