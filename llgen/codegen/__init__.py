"""From flow graphs to the text of a Python module."""
