"""A module for each command: `dual_model.py` is `exactctrl dual-model`."""
