"""A site made by the released commit edaef1d goes on working. Never edit or remake these files.

site.tar.xz is its data folder, written by that commit's own services, and heads.txt is what its
`praca verify` printed. backup.zip is that site in the first format of `praca backup`. It holds
project LV with an account for each role, campaign QUAL with five runs, the reports below, an
issued status report, a file waiting to be imported, and API tokens.
"""

import tarfile
from pathlib import Path

import pytest
from rest_framework.test import APIClient

from growth import tasks
from growth.models import Campaign, Run, Track
from growth.services import correct_run
from praca.accounts.models import User
from praca.backups.restore import check
from praca.imports import services as imports
from praca.imports.models import Import, Upload
from praca.imports.undo.plan import UndoPlan
from praca.imports.undo.services import approve_undo, undo_import
from praca.problems.models import Problem
from tests.praca.backups.commands import praca
from tests.processes.installation import Site
from tests.released.stored_site import RELIABILITY
from tests.world import PASSWORD, browser, proof

HERE = Path(__file__).parent
HEADS = str(HERE / "heads.txt")
SMA_TOKEN = "1f8ca9db7db845b3b48c60dd5d021c9e2e9217c463e1b4b021e51a84630d9d3a"
REPORTS = {
    "LV-0001": "closed",  # A failed run, with a photo, a log and a verified fix.
    "LV-0002": "closed",  # Through the board, on a waiver.
    "LV-0003": "review",
    "LV-0004": "analysis",  # Imported.
}
CHECKED = "reports 4, signatures 18, attachments 2, heads noted earlier 2."


def test_its_data_folder_is_backed_up_and_then_upgraded(tmp_path):
    site = Site(tmp_path)
    with tarfile.open(HERE / "site.tar.xz") as folder:
        folder.extraction_filter = getattr(tarfile, "data_filter", None)  # From Python 3.11.4.
        folder.extractall(site.home)
    site.praca("backup", "before.zip")
    made, kept = check(site.folder / "before.zip"), check(HERE / "backup.zip")
    assert (made.migrations, made.tables) == (kept.migrations, kept.tables)
    assert made.checksums == kept.checksums

    site.praca("migrate")
    assert CHECKED in site.praca("verify", "--heads", HEADS)


def test_its_archive_is_restored_and_carried_on(transactional_db, settings, tmp_path):
    """On PostgreSQL too, this builds the released schema, fills it and migrates it."""
    settings.PRACA_HOME, settings.ATTACHMENTS = tmp_path, tmp_path / "attachments"
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.PBKDF2PasswordHasher"]
    praca("restore", HERE / "backup.zip")
    assert CHECKED in praca("verify", "--heads", HEADS)
    assert "LV-S001 is confirmed" in praca("recompute", "LV-S001")
    engineer = User.objects.get(username="engineer")
    assert engineer.check_password(PASSWORD)
    pages_read(browser(engineer))
    api_reads()

    waiting = Upload.objects.get(file_name="next.csv")
    imports.commit(engineer, waiting, waiting.version)
    assert Problem.objects.get(legacy_id="OLD-2").number == "LV-0005"
    praca("verify", "--heads", HEADS)

    asked = undo_import(engineer, Import.objects.get(number=1), "The wrong log.")
    sma = User.objects.get(username="sma")
    approve_undo(sma, asked, proof(sma), seen=UndoPlan(asked.imported, False).fingerprint)
    assert [each.number for each in Problem.objects.filter(state="void")] == ["LV-0004"]
    praca("verify", "--heads", HEADS)


def pages_read(client):
    for path, text in {
        "problems/LV-0001/": "The seal as found",
        "problems/LV-0002/": "Größe: 4 µm over. 漏",
        "problems/?q=chafing": "LV-0004",
        "waivers/LV-W001/": "REQ-7",
        "campaigns/QUAL/runs/": "LV-0001",
        "status/reports/LV-S001/": "For the review.",
    }.items():
        page = client.get(f"/projects/LV/{path}")
        assert (path, page.status_code, text in page.text) == (path, 200, True)
    assert client.get("/projects/LV/status/reports/LV-S001/pdf/").content.startswith(b"%PDF")
    assert client.get("/projects/LV/problems/LV-0001/attachments/2/").getvalue() == b"abc"


def api_reads():
    client = APIClient(headers={"Authorization": f"Token {SMA_TOKEN}"})

    def get(path):
        return client.get(f"/api/v1/projects/LV/{path}").json()

    assert {each["number"]: each["state"] for each in get("problems/")["results"]} == REPORTS
    assert get("problems/LV-0002/")["operating_hours"] == 0.1 + 0.2
    # So that the figure is today's code's, and not the stored one.
    Track.objects.all().delete()
    tasks.refresh(Campaign.objects.get().pk)
    figure = get("campaigns/QUAL/reliability/")["reliability"]
    assert figure == pytest.approx(RELIABILITY, abs=1e-12)
    assert get("campaigns/QUAL/")["basis"] == "judgement" and not get("")["approve_inputs"]

    # Its issued report noted no hours, yet a change to them is found.
    assert get("status/")["changes"]["campaigns"][0]["causes"] == []
    run = Run.objects.get(number=1)
    correct_run(run.logged_by, run, run.version, hours=12345)
    (cause,) = get("status/")["changes"]["campaigns"][0]["causes"]
    assert cause["text"].endswith("is 12,345")
