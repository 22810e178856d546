"""Gives a grammar the trees that Lark's LALR(1) parser builds from it.

That parser resolves each conflict by never making some reduction before some token: a
"ban". In `s: "if" s | "if" s "else" s | "x"`, it never reduces `"if" s` before "else". The
same bans, written into the rules, leave one tree for every input that it accepts. The
automaton is built only to find them: no generated parser runs it.
"""
