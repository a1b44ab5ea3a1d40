import pytest


def pytest_addoption(parser):
    parser.addoption("--exhaustive", action="store_true", help="run every seed of the random tests")


@pytest.fixture
def seeds(request):
    """``seeds(quick, full)`` gives the seeds of a random test."""
    exhaustive = request.config.getoption("--exhaustive", default=False)
    return lambda quick, full: range(full if exhaustive else quick)
