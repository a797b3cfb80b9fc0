import os
import runpy
import sys

import pytest

import praca.settings


@pytest.fixture
def read(monkeypatch, tmp_path):
    """The settings that these PRACA_ variables give. Nothing connects."""

    def read(**variables):
        environment = {f"PRACA_{name}": value for name, value in variables.items()}
        with monkeypatch.context() as patch:
            patch.setattr(os, "environ", environment | {"PRACA_HOME": str(tmp_path)})
            for name in [name for name in sys.modules if name.startswith("praca.settings.")]:
                patch.delitem(sys.modules, name)
            return runpy.run_path(praca.settings.__file__)

    return read
