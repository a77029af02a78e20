"""The worked solutions. Every module here is imported when `explain` is first called."""
