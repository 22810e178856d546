"""Makes tokens of the rules that `%token`, `%ignore` or a notation's habits name."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace

from llgen.grammar.codes import Code
from llgen.grammar.graphs import ancestors
from llgen.notations.assembly.definitions import Definitions, needed_by
from llgen.notations.reading.faults import Faults, did_you_mean
from llgen.notations.reading.prose import is_in_words
from llgen.notations.reading.syntax import (
    Definition,
    Difference,
    Draft,
    Ignore,
    Inline,
    Item,
    Name,
    Repetition,
    Statement,
    mapped,
    names,
    nullable_rules,
    sequence,
    symbols,
)

_MOST_WORDS = 20  # in one name


def without_token_lists(draft: Draft, faults: Faults) -> tuple[Draft, dict[str, int]]:
    """The rest of a draft, and the priority of each rule that a `%token` line lists.

    A `%token` line with a pattern takes the place of a rule that is lexical, or that is
    or needs prose: there the standard's words may say more than its rule does.
    """
    definitions = draft.definitions
    rules = {d.name.text: d for d in definitions if d.prose or not d.is_token}
    in_words = {d.name.text for d in definitions if d.prose}
    replaceable = _needing_prose(definitions) | {*draft.lexical}
    replaceable |= {d.name.text for d in definitions if is_in_words(d)}
    listed: dict[str, int] = {}
    dropped: set[int] = set()
    given: set[str] = set()
    for line in (each for each in definitions if each.is_token and not each.prose):
        found = list(_listed_names(line, rules))
        is_list = bool(found) and (
            found[0].text in rules or _is_typo(found, rules, draft)
        )
        is_alias = line.name.text in in_words and any(
            n.text not in rules for n in found
        )
        if line.name.text in replaceable and (is_alias or not is_list):
            given.add(line.name.text)
        elif is_list:
            dropped.add(id(line))
            for name in found:
                if name.text in rules:
                    listed[name.text] = line.priority * (name is found[0])
                else:
                    message = f"there is no rule {name.text} to make a token"
                    advice = did_you_mean(name.text, rules)
                    faults.error(Code.BAD_DIRECTIVE, message, name.span, advice)
    kept: list[Statement] = []
    for each in (each for each in draft.statements if id(each) not in dropped):
        if (
            not isinstance(each, Definition)
            or each.name.text not in given
            or each.is_token
            and not each.prose
        ):
            kept.append(each)
        elif not each.prose:
            kept.append(_replaced(each))
    return replace(draft, statements=tuple(kept)), listed


def _is_typo(
    found: Sequence[Name], rules: Mapping[str, Definition], draft: Draft
) -> bool:
    """Whether a list begins with a misspelt rule, and does not define a new token."""
    name = found[0].text
    if any(each.text not in rules for each in found[1:]) or not did_you_mean(
        name, rules
    ):
        return False
    users = (each for each in draft.statements if isinstance(each, Definition | Ignore))
    return not any(
        each.text == name for u in users if u.body for each in symbols(u.body)
    )


def _needing_prose(definitions: Sequence[Definition]) -> set[str]:
    uses: dict[str, list[str]] = defaultdict(list)
    for each in (each for each in definitions if not each.is_token):
        uses[each.name.text] += names(each.body)
    return set(ancestors((d.name.text for d in definitions if d.prose), uses))


def _replaced(rule: Definition) -> Definition:
    """It gets no pattern, but what it alone used stays a fragment, and is not missed."""
    name = replace(rule.name, text=f"{rule.name.text} as written at {rule.position}")
    return replace(
        rule, name=name, is_token=True, hidden=True, imported=True, prose=name.span
    )


def _listed_names(line: Definition, rules: Container[str]) -> Iterator[Name]:
    """Nothing, unless the line is all names. Words in a row may be one rule's name."""
    if not line.text.startswith("%token") or not line.body or line.body.options[1:]:
        return
    words = [line.name, *(i for i in line.body.options[0].items if isinstance(i, Name))]
    if len(words) <= len(line.body.options[0].items):
        return
    while words:
        counts = range(min(len(words), _MOST_WORDS), 0, -1)
        texts = ((n, " ".join(word.text for word in words[:n])) for n in counts)
        count, text = next((t for t in texts if t[1] in rules), (1, words[0].text))
        yield replace(words[0], text=text)
        del words[:count]


def with_token_names(definitions: Definitions) -> Definitions:
    """Makes a name of each terminal that a `%token` line defines, as the bare `digit`.

    Only then does it keep that pattern inside a rule that becomes a token.
    """
    tokens = {name for name, each in definitions.items() if each.is_token}

    def named(item: Item) -> Item:
        if isinstance(item, Inline) and item.text in tokens:
            return Name(item.text, item.span)
        return item

    return {
        name: (
            replace(each, body=mapped(each.body, named))
            if tokens and each.body and not each.is_token
            else each
        )
        for name, each in definitions.items()
    }


def promoted(
    definitions: Definitions, draft: Draft, listed: Mapping[str, int], *, habits: bool
) -> Definitions:
    """Rules that only tokens use become hidden tokens; those that rules use too, stay.

    With `habits`, any token or `%ignore` line can use rules.
    """
    rules = {name for name, each in definitions.items() if not each.is_token}
    lexical, ignored = rules & {*listed, *draft.lexical}, draft.ignored_names
    if not lexical and not habits:
        return definitions
    tokens = definitions.keys() - rules
    holders = [*lexical, *tokens, *ignored] if habits else lexical
    inside = rules & set(
        needed_by(holders, definitions, lambda d: d.is_token and not habits)
    )
    roots = (rules - inside) | ((rules - lexical) & set(draft.operands("%start")))
    opaque = tokens | lexical
    needed = set(needed_by(roots, definitions, lambda d: d.name.text in opaque))
    whole = lexical & {*needed, *listed} | set(ignored)
    found = dict(definitions)
    for name in (inside - needed) | lexical:
        priority = listed.get(name, 0)
        hidden = name not in whole
        found[name] = replace(
            found[name], is_token=True, hidden=hidden, priority=priority
        )
    return _without_empty_tokens(
        found, definitions, inside, (inside - needed | lexical) & whole
    )


def _without_empty_tokens(
    found: Definitions, written: Definitions, inside: set[str], tokens: set[str]
) -> Definitions:
    """A rule that can be empty becomes a token that cannot, and is optional where used."""
    bodies = {
        n: d.body for n, d in written.items() if n in inside and d.body and not d.prose
    }
    empty = {
        name
        for name in nullable_rules(bodies) & tokens
        if name not in names(bodies[name])
    }

    def optional(item: Item) -> Item:
        if isinstance(item, Name) and item.text in empty:
            return Repetition(item, 0, 1, item.span)
        return item

    for name, each in found.items() if empty else ():
        if body := each.body and mapped(each.body, optional):
            if name in empty:
                filled = Difference(body, sequence((), body.span), body.span)
                body = sequence([filled], body.span)
            found[name] = replace(each, body=body)
    return found
