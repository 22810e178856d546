"""The other parsers, each set up for speed as its own manual advises.

A module here imports its peer only when it is used, since any but lark may be absent.
"""
