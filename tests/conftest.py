"""Fixtures for all tests."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def data():
    """The folder of public instances with known answers, which is not part of the project."""
    folder = Path(os.environ.get("PNS_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the reference instances are absent; set PNS_DATA to their folder")
    return folder
