"""Turns the forks of each rule's flow graph into tests that a method can make.

`program.py` is the way in, and `strategies/` has the policy: what is tried, in what order.
"""
