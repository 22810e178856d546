"""What each alternative yields: its values, their types, and the Python code in it."""
