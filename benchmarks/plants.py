"""The published plants. They are not part of the project: `EXACTCTRL_PLANTS` names their folder."""

import json
import os
from pathlib import Path

PLANTS = Path(os.environ.get("EXACTCTRL_PLANTS", Path(__file__).parents[2] / "shared" / "plants"))


def path_of(name):
    """The file of a plant, or None if it is not on this machine."""
    return next((path for path in PLANTS.rglob(f"{name}.*")), None)


def partition(path):
    """`(nmeas, ncon)` if the file holds a generalized plant, else None."""
    fields = json.loads(path.read_text()) if path.suffix == ".json" else {}
    return (fields["nmeas"], fields["ncon"]) if "nmeas" in fields else None
