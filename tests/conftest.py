import pytest

from networkx_terminal_backup._core import jit


def pytest_addoption(parser):
    parser.addoption("--exhaustive", action="store_true", help="run every seed of the random tests")
    parser.addoption(
        "--kernels",
        choices=["interpreted", "compiled"],
        default="interpreted",
        help="how kernels run in tests that have no 'kernels' mark",
    )


def pytest_configure(config):
    config.addinivalue_line("markers", "kernels(mode): run this test under jit.mode(mode)")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """Fix the mode of a test and its fixtures. The usual rule depends on what ran before."""
    mark = item.get_closest_marker("kernels")
    with jit.mode(mark.args[0] if mark else item.config.getoption("--kernels", "interpreted")):
        return (yield)


@pytest.fixture
def seeds(request):
    """``seeds(quick, full)`` gives the seeds of a random test."""
    exhaustive = request.config.getoption("--exhaustive", default=False)
    return lambda quick, full: range(full if exhaustive else quick)
