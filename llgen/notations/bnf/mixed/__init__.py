"""What people borrow from other dialects when they type BNF by hand.

A file such as `hex ::= "0x", [0-9a-f]{2} -- a byte` follows no standard. The BNF reader
takes all these forms together, and so it is the reader for any mix of dialects.
"""
