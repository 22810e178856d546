"""A scanner that tries every pattern everywhere, to compare the real ones with."""

import re

from llgen.grammar.patterns import Either, Joined, Regex, Repeated, Text


def naive(tokens, text):
    ranked = sorted(tokens, key=lambda t: (-t.priority, type(t.pattern) is not Text))
    found, offset = [], 0
    while offset < len(text):
        ends = [max(_ends(t.pattern, text, offset), default=0) for t in ranked]
        if max(ends) <= offset:
            return [*found, ("$bad", offset, offset)]
        winner = ranked[ends.index(max(ends))]
        if not winner.ignored:
            found.append((winner.name, offset, max(ends)))
        offset = max(ends)
    return found


def _ends(pattern, text, start):
    match pattern:
        case Text(literal, any_case):
            return _ends(Regex(re.escape(literal), "i" * any_case), text, start)
        case Regex(source, flags):
            regex = re.compile(f"(?{flags}){source}" if flags else source)
            return {found.end() for found in [regex.match(text, start)] if found}
        case Either(options):
            return {end for option in options for end in _ends(option, text, start)}
        case Joined(parts):
            ends = {start}
            for part in parts:
                ends = {end for at in ends for end in _ends(part, text, at)}
            return ends
        case Repeated(part, least, most):
            found, ends = set(), {start}
            for count in range(len(text) + least + 1 if most is None else most + 1):
                found |= ends if count >= least else set()
                ends = {end for at in ends for end in _ends(part, text, at)}
            return found
