"""What a token's commands do to the stack of modes, for the generator's own analyses.

Nothing else in this package knows the commands that change modes.
"""

from llgen.grammar.model import TokenDefinition, Verb

Stack = tuple[str, ...]


def stack_after(stack: Stack, token: TokenDefinition) -> Stack:
    """The modes after a token, with the current one last. Empty if it pops them all.

    `_ModalLexer.obey` does the same in a generated module.
    """
    for command in token.commands:
        if command.verb in (Verb.POP, Verb.MODE):
            stack = stack[:-1]
        if command.verb in (Verb.PUSH, Verb.MODE):
            stack = (*stack, command.name)
    return stack


def entered_modes(token: TokenDefinition) -> list[str]:
    """The modes that a token's commands go into, if only for a moment."""
    return [c.name for c in token.commands if c.name and c.verb is not Verb.TYPE]


def depth_change(token: TokenDefinition) -> int:
    """By how many modes the stack grows, or shrinks."""
    stack = ("",) * len(token.commands)
    return len(stack_after(stack, token)) - len(stack)
