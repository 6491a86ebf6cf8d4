import matplotlib as mpl
import matplotlib.pyplot as plt
import pytest
from hypothesis import settings

import fuzzylp as flp

mpl.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def example():
    return flp.paper.example()


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a file of the given name."""

    def read(content, name="table.csv", **options):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return flp.read(path, **options)

    return read
