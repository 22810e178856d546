"""The predicates of one state: when each is tested, and which branches it overrules.

A predicate overrules the branches of the choice at which it is written. Readings that
diverged from its own at an earlier token stay open beside it. Those that diverged in a
caller, whose call has been inlined, lose only if its branch leads to a whole parse.
"""

from collections.abc import Mapping
from dataclasses import replace

from llgen.analysis.choices import Technique
from llgen.decisions.configurations import (
    Config,
    Configs,
    Group,
    Resolved,
    Transition,
    Undecided,
    divergence,
)
from llgen.decisions.context import Context
from llgen.ir import flow
from llgen.ir.flow import Guard


def blockers(context: Context, configs: list[Config]) -> dict[Config, list[Config]]:
    """For each configuration at a predicate, the earlier ones that still hide one of theirs.

    Predicates are tested in the order written, so those must be exposed first.
    """

    def blocks(earlier: Config, guarded: Config) -> bool:
        if not context.tokens(earlier) & context.tokens(guarded):
            return False
        is_opaque = any(turn.branch in context.plan.opaque for turn in earlier.path[:1])
        return context.hides_predicate(earlier) and (
            flow.is_predicate(earlier.point) or not is_opaque
        )

    return {
        config: [earlier for earlier in configs[:index] if blocks(earlier, config)]
        for index, config in enumerate(configs)
        if context.is_testable(config)
    }


def transitions(
    context: Context,
    state: Configs,
    configs: list[Config],
    groups: list[Group],
    guarded: Mapping[Config, list[Config]],
) -> tuple[list[Transition], list[Resolved]]:
    """A transition for each of the `guarded` configurations, as `blockers` gives them.

    `configs` are what the `state` has been split into, and `groups` those with no predicate.
    """

    def diverged_here(one: Config, other: Config) -> bool:
        return one.origin == other.origin or state[0].just_diverged

    found, resolved = [], []
    waiting = [Group([config], context.tokens(config)) for config in guarded]
    while waiting:
        group = waiting.pop(0)
        (config,), tokens = group.configs, group.tokens
        assert isinstance(config.point, Guard)
        conflicting = [other for other in waiting + groups if other.tokens & tokens]
        target, outer = [config.at(config.point.next)], []
        ahead = context.test_for(group, conflicting)
        if ahead is None:
            for earlier in guarded[config]:
                # Its predicate comes first, but cannot be tested before the choice.
                if diverged_here(earlier, config):
                    raise Undecided(earlier, config, tokens & context.tokens(earlier))
            ahead = ((tokens, None),)
            others = [each for other in conflicting for each in other.configs]
            origins = {c.origin for c in others if not diverged_here(c, config)}
            target += [state[origin].limited(tokens) for origin in sorted(origins)]
            others = [each for each in others if each.origin not in origins]
            outer = [each for each in others if _diverged_in_caller(config, each)]
        depth = flow.depth_of(ahead)
        resolved += [
            Resolved(
                config, g.configs[0], tokens & g.tokens, Technique.PREDICATE, depth
            )
            for g in conflicting
        ]
        otherwise = (_as_one_choice(outer, configs),) if outer else ()
        tests, wins = config.point.tests, flow.sure_tokens(ahead)
        found.append(Transition(ahead, tests, tuple(target), wins, otherwise))
    return found, resolved


def _diverged_in_caller(guarded: Config, other: Config) -> bool:
    turns = divergence(guarded, other)
    if turns is None:
        return False
    own = guarded.path[-1].branch.rule
    return turns[0] in guarded.path[: guarded.outer_turns] or any(
        turn.branch.rule is not own for turn in turns
    )


def _as_one_choice(some: list[Config], written: list[Config]) -> Configs:
    """A state in which their order and their predicates count as they do in `written`."""
    paths = [config.path for config in written]
    in_order = sorted(some, key=lambda config: paths.index(config.path))
    return tuple(replace(config, just_diverged=len(some) > 1) for config in in_order)
