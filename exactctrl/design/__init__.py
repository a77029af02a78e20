"""The design methods, a module or package each."""
