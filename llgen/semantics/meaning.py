"""The recipes, types and code of a whole grammar."""

from collections.abc import Mapping
from dataclasses import dataclass

from llgen.grammar.diagnostics import Diagnostic, GrammarError
from llgen.grammar.graphs import components
from llgen.grammar.model import (
    Alternative,
    Condition,
    Expression,
    Grammar,
    Nonterminal,
    Python,
    Rule,
    Terminal,
    walk_rule,
)
from llgen.semantics import types
from llgen.semantics.blocks import Block, read_block
from llgen.semantics.effects import Effects, find_effects
from llgen.semantics.recipes import Product, Recipe, Slot, list_rules, recipe
from llgen.semantics.snippets import Snippet, read_effect, read_expression, read_type
from llgen.semantics.types import Instance, Type
from llgen.semantics.versions import PythonNeed, find_needs


@dataclass(frozen=True)
class Meaning:
    """`yields` is the type of each value that a rule gives; `lists` give several."""

    recipes: Mapping[Alternative, Recipe]
    lists: frozenset[str]
    yields: Mapping[str, Type]
    snippets: Mapping[Python, Snippet]
    preamble: tuple[Block, ...]
    runs_code: frozenset[str]  # the rules that can reach an action or a condition
    effects: Effects
    needs: PythonNeed | None  # None if the code runs wherever a generated module does
    diagnostics: tuple[Diagnostic, ...]

    def result(self, rule: str) -> Type:
        """What the rule's function returns."""
        each = self.yields[rule]
        return types.list_of(each) if rule in self.lists else each

    def item_type(self, slot: Slot) -> Type:
        return _item_type(slot, self.yields)

    def slot_type(self, slot: Slot) -> Type:
        each = self.item_type(slot)
        if slot.is_list:
            return types.list_of(each)
        return each | types.NONE if slot.may_be_absent else each


def find_meaning(grammar: Grammar) -> Meaning:
    lists = list_rules(grammar)
    recipes = {
        alternative: recipe(rule, alternative, lists)
        for rule in grammar.rules
        for alternative in rule.alternatives
    }
    calls = {
        rule: [
            grammar.rule[part.name]
            for part in walk_rule(rule, predicates=True)
            if isinstance(part, Nonterminal)
        ]
        for rule in grammar.rules
    }
    diagnostics: list[Diagnostic] = []
    snippets = {}
    for rule in grammar.rules:
        effects = [each.effect for each in rule.alternatives]
        for code in _running_code(rule) + ([rule.type] if rule.type else []):
            try:
                read = read_effect if code in effects else read_expression
                read = read_type if code is rule.type else read
                snippets[code] = read(code)
            except GrammarError as fault:
                diagnostics += fault.diagnostics
    preamble = []
    for code in grammar.preamble:
        try:
            preamble.append(read_block(code))
        except GrammarError as fault:
            diagnostics += fault.diagnostics
    needs, remarks = find_needs(
        [block.parsed for block in preamble],
        [snippet.parsed for snippet in snippets.values()],
        {rule.type for rule in grammar.rules if rule.type},
    )

    yields = dict.fromkeys(grammar.rule, types.NEVER)
    for rule in grammar.rules:
        if rule.type:
            written = snippets.get(rule.type)
            yields[rule.name] = (
                types.declared(written.tree, written.parsed.text)
                if written
                else types.ANY
            )
    runs_code: set[str] = set()
    for component in components(grammar.rules, calls.__getitem__):
        _infer([rule for rule in component if not rule.type], recipes, yields)
        if any(
            _running_code(rule) or any(c.name in runs_code for c in calls[rule])
            for rule in component
        ):
            runs_code.update(rule.name for rule in component)

    return Meaning(
        recipes,
        lists,
        yields,
        snippets,
        tuple(preamble),
        frozenset(runs_code),
        find_effects(grammar, snippets, preamble),
        needs,
        (*diagnostics, *remarks),
    )


def _running_code(rule: Rule) -> list[Python]:
    parts = walk_rule(rule, predicates=True)
    actions = [code for each in rule.alternatives for code in each.code]
    return actions + [part.code for part in parts if isinstance(part, Condition)]


def _infer(
    rules: list[Rule], recipes: Mapping[Alternative, Recipe], yields: dict[str, Type]
) -> None:
    """Grows the types of mutually recursive rules to their least fixed point."""
    changed = True
    while changed:
        changed = False
        for rule in reversed(rules):
            found = types.NEVER.union(
                *(_product_type(a, recipes[a], yields) for a in rule.alternatives)
            )
            changed |= found != yields[rule.name]
            yields[rule.name] = found


def _product_type(
    alternative: Alternative, recipe: Recipe, yields: Mapping[str, Type]
) -> Type:
    match recipe.product:
        case Product.NODE:
            return types.NODE
        case Product.NODE_OR_CHILD:
            return types.CHILD
        case Product.ACTION:
            return types.ANY
        case Product.INSTANCE:
            return frozenset({Instance(alternative.class_name or "")})
        case Product.VALUES:
            return types.NEVER.union(*(_item_type(s, yields) for s in recipe.slots))


def _item_type(slot: Slot, yields: Mapping[str, Type]) -> Type:
    def of(member: Expression) -> Type:
        if isinstance(member, Nonterminal):
            return yields[member.name]
        return types.TOKEN if isinstance(member, Terminal) else types.NONE

    return types.NEVER.union(*map(of, slot.members))
