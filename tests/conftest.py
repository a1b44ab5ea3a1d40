import importlib.machinery
from pathlib import Path

import pytest

import networkx_terminal_backup


def pytest_addoption(parser):
    parser.addoption("--exhaustive", action="store_true", help="run every seed of the random tests")


def pytest_configure():
    """An extension that was built in place hides its source, also after that has changed."""
    package = Path(networkx_terminal_backup.__file__).parent
    if not (package.parent / "setup.py").exists():
        return
    for types in package.rglob("*.pxd"):
        built = types.with_suffix(importlib.machinery.EXTENSION_SUFFIXES[0])
        for source in types, types.with_suffix(".py"):
            if built.exists() and source.stat().st_mtime > built.stat().st_mtime:
                raise pytest.UsageError(
                    f"{source} has changed since it was compiled. Run 'pip install -e .' again."
                )


@pytest.fixture
def seeds(request):
    """``seeds(quick, full)`` gives the seeds of a random test."""
    exhaustive = request.config.getoption("--exhaustive", default=False)
    return lambda quick, full: range(full if exhaustive else quick)
