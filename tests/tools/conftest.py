import pytest
from solves import Solver


@pytest.fixture(scope="session")
def solver(tmp_path_factory):
    return Solver(tmp_path_factory.mktemp("solves"))
