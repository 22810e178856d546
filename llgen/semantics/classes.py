"""The classes that `-> CapWords` asks for."""

from collections import defaultdict
from dataclasses import dataclass

from llgen.grammar.model import Alternative, Grammar, Rule
from llgen.semantics import types
from llgen.semantics.meaning import Meaning
from llgen.semantics.recipes import Product, Slot
from llgen.semantics.types import Type


@dataclass(frozen=True, slots=True)
class Field:
    label: str
    type: Type


@dataclass(frozen=True, slots=True)
class NodeClass:
    """Its fields are the labels of all its alternatives, in order of first use."""

    alias: str
    fields: tuple[Field, ...]
    alternatives: tuple[tuple[Rule, Alternative], ...]


def node_classes(grammar: Grammar, meaning: Meaning) -> dict[str, NodeClass]:
    builders: dict[str, list[tuple[Rule, Alternative]]] = defaultdict(list)
    for rule in grammar.rules:
        for alternative in rule.alternatives:
            if meaning.recipes[alternative].product is Product.INSTANCE:
                builders[alternative.class_name or ""].append((rule, alternative))
    classes = {}
    for alias, alternatives in builders.items():
        slots: dict[str, list[Slot]] = defaultdict(list)
        for _, alternative in alternatives:
            for slot in meaning.recipes[alternative].slots:
                slots[slot.name].append(slot)
        fields = tuple(
            Field(label, _field_type(uses, len(alternatives), meaning))
            for label, uses in slots.items()
        )
        classes[alias] = NodeClass(alias, fields, tuple(alternatives))
    return classes


def _field_type(slots: list[Slot], alternatives: int, meaning: Meaning) -> Type:
    """A label that is a list anywhere is one everywhere, and empty where absent."""
    each = types.NEVER.union(*map(meaning.item_type, slots))
    if any(slot.is_list for slot in slots):
        return types.list_of(each)
    if len(slots) < alternatives or any(slot.may_be_absent for slot in slots):
        return each | types.NONE
    return each
