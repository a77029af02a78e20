"""The plots. Every module here is imported when `plot` is first called."""
