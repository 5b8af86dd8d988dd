import pytest
from stores import Store


@pytest.fixture
def store(tmp_path):
    """One that does not exist yet."""
    return Store(tmp_path / "db")
