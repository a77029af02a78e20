"""The rows of the benchmark. Each module lists its own in `TASKS`."""
