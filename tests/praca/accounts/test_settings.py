import pytest

CLIENT = {"OIDC_CLIENT_ID": "praca", "OIDC_CLIENT_SECRET": "secret"}


@pytest.mark.parametrize(
    ("issuer", "chosen", "proof"),
    [
        ("https://accounts.google.com", "", "totp"),
        ("https://id.example", "", "provider"),
        ("https://id.example", "TOTP", "totp"),
    ],
)
def test_only_googles_users_sign_with_an_app_by_default(read, issuer, chosen, proof):
    assert read(**CLIENT, OIDC_ISSUER=issuer, OIDC_PROOF=chosen)["OIDC_PROOF"] == proof


def test_a_short_totp_key_stops_the_process_and_is_not_shown(read):
    assert read(TOTP_KEY=f"{'1' * 32}, {'2' * 32}")["TOTP_KEYS"] == ["1" * 32, "2" * 32]
    with pytest.raises(SystemExit, match=r"^PRACA_TOTP_KEY: ") as stop:
        read(TOTP_KEY=f"{'1' * 32},hunter2")
    assert "hunter2" not in str(stop.value)
