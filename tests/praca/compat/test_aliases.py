import subprocess
import sys
from importlib import import_module

import pytest


def test_an_old_path_gives_the_same_module_and_an_old_name_the_same_class():
    import growth.plots
    from praca.problems.standing import Standing

    from growth.drawing import plots
    from praca.problems.permissions import ReportPermissions

    assert growth.plots is plots and plots.__name__ == "growth.drawing.plots"
    assert Standing is ReportPermissions
    with pytest.raises(ImportError):
        from praca.problems.standing import Sitting  # noqa: F401


def test_an_old_path_may_be_a_programs_first_import_and_needs_no_django():
    code = "import sys; from growth.block_diagram import *; assert 'django' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_folder_left_behind_by_an_upgrade_is_no_obstacle(tmp_path, monkeypatch):
    (tmp_path / "management" / "__pycache__").mkdir(parents=True)
    monkeypatch.setattr(import_module("praca.web"), "__path__", [str(tmp_path)])
    monkeypatch.delitem(sys.modules, "praca.web.management", raising=False)
    assert import_module("praca.web.management").__name__ == "praca.web.management"
