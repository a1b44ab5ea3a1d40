"""The source distribution holds what a build from it needs."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_the_files_that_the_wheels_test_command_runs_are_in_the_manifest():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    needed = re.findall(r"\{project\}/(\S+)", settings["tool"]["cibuildwheel"]["test-command"])
    lines = [line.split() for line in (ROOT / "MANIFEST.in").read_text().splitlines()]
    included = {name for line in lines if line[:1] == ["include"] for name in line[1:]}
    assert needed
    assert set(needed) <= included
    assert all((ROOT / name).is_file() for name in needed)
