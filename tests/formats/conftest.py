import pytest


@pytest.fixture
def saved(tmp_path):
    """Put text or bytes into a file, and give its path."""

    def save(content, name="problem.txt"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save
