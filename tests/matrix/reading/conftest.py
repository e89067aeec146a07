import pytest

from hadqubo import read_matrices


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """Save text or bytes under a name that says nothing of their form."""
    path = tmp_path_factory.mktemp("reading") / "matrix"

    def save(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture(scope="session")
def read(saved):
    return lambda content, **options: read_matrices(saved(content), **options)
