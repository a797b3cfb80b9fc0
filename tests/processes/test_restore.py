"""A restore by the real command, with the real settings: SQLite then has a second file."""

from tests.processes.installation import QUICK_HASHING, Site

IN_USE = """
from praca.accounts import limits, models, second_factor
second_factor.set_up(models.User.objects.get(), "A" * 32, "")
limits.PASSWORDS.take("page", 1)
"""


def test_an_archive_restores_on_another_machine_which_says_what_it_lacks(migrated_site, tmp_path):
    migrated_site.environment |= QUICK_HASHING
    migrated_site.account("operator")
    migrated_site.praca("shell", "--command", IN_USE)
    migrated_site.praca("backup", archive := str(tmp_path / "site.zip"))
    (tmp_path / "other").mkdir()
    said = Site(tmp_path / "other").praca("restore", archive)
    assert "These API tokens work" in said and "their second factor: operator." in said
