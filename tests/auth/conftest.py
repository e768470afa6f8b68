import pytest

from tests.support.dns import TableResolver


@pytest.fixture
def dns():
    return TableResolver()
