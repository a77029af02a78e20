"""Model files: JSON, TOML, MATLAB-style text, `.mat` and `.npz`."""

from exactctrl.formats.loading import load, read_partition, read_variables
from exactctrl.formats.saving import save

__all__ = ["load", "read_partition", "read_variables", "save"]
