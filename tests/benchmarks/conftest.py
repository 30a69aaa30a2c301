from importlib.metadata import version

import pytest


@pytest.fixture(autouse=True)
def pulp_3():
    if not version("pulp").startswith("3."):
        pytest.skip("the peers need PuLP 3, which ships CBC; see benchmarks/requirements.txt")
