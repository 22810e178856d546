"""Symbols that are run together, as in a lecture's `S → aSb | +TE'`.

A stretch is text with no space in it. `stretches` finds those of a grammar and cuts them,
`splitter` decides where and whether that is in doubt, and `evidence` judges single words.
"""
