import pytest

from pns import kernel


@pytest.fixture(autouse=True)
def compiled():
    if not kernel.COMPILED:
        pytest.skip(kernel.NOT_COMPILED)
