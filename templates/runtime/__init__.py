"""What every generated parser runs on. It knows a grammar only by its `_Tables`.

llgen copies this package into a module: see `llgen/codegen/runtime.py`.
"""
