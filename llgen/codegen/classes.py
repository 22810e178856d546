"""The plan of the classes of a typed tree."""

from dataclasses import dataclass

from llgen.codegen import literals
from llgen.codegen.identifiers import natural_order
from llgen.codegen.module_names import ModuleNames
from llgen.grammar.model import Alternative, Label, Repeat, walk
from llgen.semantics import types
from llgen.semantics.classes import NodeClass

# Properties of Node whose names a field may take. For mypyc it is a property too.
_OVERRIDABLE = ("end_line", "end_column")


@dataclass(frozen=True, slots=True)
class ClassPlan:
    """The parts of one subclass of Node, as source text.

    `children` lists the nodes and tokens in the fields, and None too if it `has_gaps`.
    `hidden` gives the slot of each field that is a property.
    """

    name: str
    kind: str
    docstring: str
    fields: tuple[tuple[str, str], ...]
    names: str
    slots: str
    hidden: dict[str, str]
    children: str
    has_gaps: bool


def plan_class(node_class: NodeClass, naming: ModuleNames) -> ClassPlan:
    names = naming.fields[node_class.alias]
    texts = (a.span.text.strip() for _, a in node_class.alternatives)
    hidden = {name: f"_own_{name}" for name in names.values() if name in _OVERRIDABLE}
    slots = (hidden.get(name, name) for name in names.values())
    return ClassPlan(
        naming.classes[node_class.alias],
        literals.string(node_class.alias),
        literals.docstring("\n".join(dict.fromkeys(texts)), 4),
        tuple((names[f.label], naming.spell(f.type)) for f in node_class.fields),
        literals.strings(list(names.values())),
        literals.strings(sorted(slots, key=natural_order)),
        hidden,
        *_children(node_class, naming),
    )


def _children(node_class: NodeClass, naming: ModuleNames) -> tuple[str, bool]:
    names = naming.fields[node_class.alias]
    items, found = [], types.NEVER
    for field in node_class.fields:
        each = types.item_of(field.type)
        items.append("*" * (each is not None) + names[field.label])
        found |= naming.expanded(field.type if each is None else each)
    if types.is_foreign(found) or not all(
        _in_field_order(alternative, list(names))
        for _, alternative in node_class.alternatives
    ):
        return f"_trees({', '.join(names.values())})", False
    return f"[{', '.join(items)}]", bool(found & types.NONE)


def _in_field_order(alternative: Alternative, labels: list[str]) -> bool:
    """Whether the values of each field come before those of the next in the input."""
    parts = list(walk(alternative.body))
    order = [labels.index(part.name) for part in parts if isinstance(part, Label)]
    return order == sorted(order) and not any(
        len({inner.name for inner in walk(part) if isinstance(inner, Label)}) > 1
        for part in parts
        if isinstance(part, Repeat) and part.most != 1
    )
