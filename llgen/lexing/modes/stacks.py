"""What a token's commands do to the stack of modes, for the generator's own analyses."""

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
