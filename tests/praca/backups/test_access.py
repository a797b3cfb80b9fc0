"""What a restore says of access when there was nothing to overwrite."""

import pytest

from praca.accounts import limits, second_factor, services
from praca.backups import access
from praca.journal.models import Entry
from tests.praca.backups.commands import praca
from tests.processes.installation import Site


def said(revoked=0):
    return " ".join(access.cautions(access.Replaced(), revoked))


def test_it_names_the_tokens_that_work_or_revokes_them_all(world):
    services.issue_token(world.sma, name="Bench")
    assert access.revoke_tokens(access.Replaced(), every=False) == 0
    assert "work: “Bench” of sma." in said() and "Repeat any later deactivation" in said()
    revoked = access.revoke_tokens(access.Replaced(), every=True)
    assert "now revoked: 1." in said(revoked) and "Bench" not in said(revoked)
    assert Entry.objects.about(world.sma).first().reason.endswith("restored from a backup.")


@pytest.mark.one_database
def test_another_machine_restores_it_and_says_whose_key_it_lacks(world, archive):
    """By the real command, whose settings keep the counts of guesses in a second SQLite file."""
    second_factor.set_up(world.sma, "A" * 32, "")
    limits.PASSWORDS.take("page", world.sma.pk)
    assert "second factor" not in said()
    praca("backup", archive)
    printed = Site(archive.parent).praca("restore", str(archive), "--revoke-tokens")
    assert "factor: sma." in printed and "resettotp --unreadable" in printed
