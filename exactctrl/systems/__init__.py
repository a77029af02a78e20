"""Models, their interconnection and their analysis."""
