"""A site made by the released commit cefb28c goes on working. Never edit or remake these files.

demo_backup.zip is that commit's backup of its demo, with one import and a second issued report.
It has records of every app. demo_heads.txt is from what its `praca verify` printed.
"""

from pathlib import Path

from praca.accounts.models import User
from tests.praca.backups.commands import praca
from tests.world import browser

HERE = Path(__file__).parent
CHECKED = "reports 70, signatures 376, attachments 1, heads noted earlier 3."


def test_it_is_restored_verified_and_shown(transactional_db, settings, tmp_path):
    settings.PRACA_HOME, settings.ATTACHMENTS = tmp_path, tmp_path / "attachments"
    praca("restore", HERE / "demo_backup.zip")
    assert CHECKED in praca("verify", "--heads", str(HERE / "demo_heads.txt"))
    assert "LARK-S002 is confirmed" in praca("recompute", "LARK-S002")
    client = browser(User.objects.get(username="sma"))
    for path, text in {
        "problems/?q=OLD-1": "Seal cut",
        "status/reports/LARK-S002/": "For the review.",
        **dict.fromkeys(("design/", "fmea/", "life/", "margins/", "maintainability/"), "LARK"),
    }.items():
        page = client.get(f"/projects/LARK/{path}")
        assert (path, page.status_code, text in page.text) == (path, 200, True)
