"""What a restore says of access when there was nothing to overwrite. No schema is built."""

from praca.accounts import second_factor, services
from praca.backups import access
from praca.journal.models import Entry


def said(revoked=0):
    return " ".join(access.cautions(access.Replaced(), revoked))


def test_it_names_the_tokens_that_work_or_revokes_them_all(world):
    services.issue_token(world.sma, name="Bench")
    assert access.revoke_tokens(access.Replaced(), every=False) == 0
    assert "work: “Bench” of sma." in said() and "Repeat any later deactivation" in said()
    revoked = access.revoke_tokens(access.Replaced(), every=True)
    assert "now revoked: 1." in said(revoked) and "Bench" not in said(revoked)
    assert Entry.objects.about(world.sma).first().reason.endswith("restored from a backup.")


def test_it_names_the_second_factors_that_this_machine_cannot_read(world, settings):
    settings.TOTP_KEYS = ["1" * 64]
    second_factor.set_up(world.sma, "A" * 32, "")
    assert "second factor" not in said()
    settings.TOTP_KEYS = []
    assert "factor: sma." in said() and "resettotp --unreadable" in said()
