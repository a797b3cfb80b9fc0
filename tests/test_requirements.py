"""`pip install -r requirements.txt` alone must give all that the package asks for."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]


def on(machine, lines):
    listed = (Requirement(line) for line in lines if line and not line.startswith("#"))
    return [each for each in listed if not each.marker or each.marker.evaluate(machine)]


@pytest.mark.parametrize(
    ("system", "processor"),
    [("linux", "x86_64"), ("darwin", "arm64"), ("darwin", "x86_64"), ("win32", "AMD64")],
)
def test_each_dependency_has_one_pin_within_its_range(system, processor):
    machine = {"sys_platform": system, "platform_machine": processor}
    pins = on(machine, (ROOT / "requirements.txt").read_text().splitlines())
    pinned = {canonicalize_name(pin.name): str(pin.specifier).removeprefix("==") for pin in pins}
    assert len(pinned) == len(pins)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for wanted in on(machine, project["dependencies"]):
        assert pinned[canonicalize_name(wanted.name)] in wanted.specifier, wanted
