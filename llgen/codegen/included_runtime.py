"""The parts of the runtime that a single file includes: those that its grammar can use."""

from collections.abc import Mapping
from dataclasses import replace

from llgen.codegen import runtime
from llgen.codegen.extras import BY_NAME
from llgen.codegen.module import ModulePlan

_ALWAYS = (
    "tree",
    "visitors",
    "parser",
    "entry",
    "json_output",
    "supplied",
    "files",
    "recovery",
    "script",
    "tables",
)


def included_runtime(plan: ModulePlan) -> runtime.Bundle:
    """Apart from the rest are `Parser`, and what the typed classes and their unions need."""
    first = {
        "Parser": True,
        "Token": any("Token" in members for members in plan.unions.values()),
        "Node": plan.classes,
        "_union": plan.unions,
    }
    bundle = runtime.bundle(_files(plan), _features(plan), _used(first))
    rename = plan.renaming.everywhere
    return replace(
        bundle,
        aliases=tuple(map(rename, bundle.aliases)),
        body=tuple(map(rename, bundle.body)),
        apart={name: rename(text) for name, text in bundle.apart.items()},
    )


def _files(plan: ModulePlan) -> list[str]:
    atn = plan.tables.atn
    uses = {
        "predicates": atn.predicates,
        "prediction": atn.choices,
        "conditions": atn.conditions,
        "conditional_prediction": atn.conditions and atn.choices,
        "guided": plan.guided,
        "reruns": plan.reruns,
    }
    extras = (piece for name in plan.extras for piece in BY_NAME[name].pieces)
    return [*_ALWAYS, *plan.scanner.files, *extras, *_used(uses)]


def _features(plan: ModulePlan) -> list[str]:
    tables = plan.tables
    sorts_children = any("_trees(" in each.children for each in plan.classes)
    uses = {
        "tests": tables.atn.has_tests,
        "copies": tables.atn.shown_as,
        "terminals": tables.terminals,
        "masks": tables.has_masks,
        "typed_nodes": plan.classes,
        "unions": plan.unions,
        "respelled_kinds": plan.spellings,
        "child_lists": plan.outline or sorts_children,
    }
    return [*plan.scanner.features, *_used(uses)]


def _used(uses: Mapping[str, object]) -> list[str]:
    return [name for name, use in uses.items() if use]
