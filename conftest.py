"""Settings shared by the tests and by the examples in docstrings and docs."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import exactctrl

os.environ.setdefault("MPLBACKEND", "Agg")

settings.register_profile(
    "quick", max_examples=30, derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.register_profile("thorough", max_examples=1000, deadline=None)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(autouse=True)
def _doctest_names(request, doctest_namespace):
    """Examples see `ec`, and run in a scratch `folder` from which `examples/` is visible."""
    if isinstance(request.node, pytest.DoctestItem):
        folder = request.getfixturevalue("tmp_path")
        doctest_namespace.update(ec=exactctrl, folder=folder)
        (folder / "examples").symlink_to(Path(__file__).parent / "examples")
        request.getfixturevalue("monkeypatch").chdir(folder)


@pytest.fixture(scope="session")
def plants():
    """The folder of published benchmark plants, which is not part of the project."""
    folder = Path(os.environ.get("EXACTCTRL_PLANTS", Path(__file__).parent.parent / "shared" / "plants"))
    if not folder.is_dir():
        pytest.skip("the published plants are absent: set EXACTCTRL_PLANTS to their folder")
    return folder
