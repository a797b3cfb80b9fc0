import pytest

from praca.home import DEMO_PASSWORD_FILE

ON = {
    "MAIL_HOST": "127.0.0.1",
    "MAIL_FROM": "praca@example.org",
    "SITE_URL": "https://praca.example.org/",
}


def test_mail_is_off_by_default_and_always_in_the_demo(read, tmp_path):
    assert read(**ON)["EMAIL_BACKEND"].endswith("smtp.EmailBackend")
    default = read()
    (tmp_path / DEMO_PASSWORD_FILE).touch()
    for settings in (default, read(**ON)):
        assert not settings["MAIL_ON"]
        assert settings["EMAIL_BACKEND"].endswith("dummy.EmailBackend")


@pytest.mark.parametrize(
    ("security", "expected"),
    [("", (587, True, False)), ("TLS", (465, False, True)), ("none", (25, False, False))],
)
def test_the_port_follows_the_security(read, security, expected):
    settings = read(**ON, MAIL_SECURITY=security)
    assert (
        settings["EMAIL_PORT"],
        settings["EMAIL_USE_TLS"],
        settings["EMAIL_USE_SSL"],
    ) == expected


def test_values_are_kept_as_meant(read):
    given = {"MAIL_FROM": "S&MA, LV <a@example.org>", "MAIL_HOST": "::1", "DIGEST_HOUR": "0"}
    settings = read(**ON | given, MAIL_USER="praca", MAIL_PASSWORD=" spaced ")
    assert settings["DEFAULT_FROM_EMAIL"] == '"S&MA, LV" <a@example.org>'
    assert settings["SITE_URL"] == "https://praca.example.org"
    assert (settings["EMAIL_HOST_PASSWORD"], settings["DIGEST_HOUR"]) == (" spaced ", 0)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("MAIL_HOST", "smtp://127.0.0.1"),
        ("MAIL_HOST", "127.0.0.1:25"),
        ("MAIL_PORT", "65536"),
        ("MAIL_SECURITY", "ssl"),
        ("MAIL_FROM", ""),
        ("MAIL_FROM", "PRACA\nBcc: <a@example.org>"),
        ("MAIL_USER", ""),
        ("MAIL_PASSWORD", ""),
        ("MAIL_PASSWORD", "sécret"),
        ("MAIL_TIMEOUT", "0"),
        ("SITE_URL", ""),
        ("SITE_URL", "praca.example.org"),
        ("DIGEST_HOUR", "24"),
    ],
)
def test_a_bad_value_stops_the_process_and_is_named(read, name, value):
    with pytest.raises(SystemExit, match=f"^PRACA_{name}: ") as stop:
        read(**ON | {"MAIL_USER": "praca", "MAIL_PASSWORD": "secret", name: value})
    assert "cret" not in str(stop.value)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("MAIL_OAUTH_URL", ""),
        ("MAIL_OAUTH_URL", "http://id.example/token"),
        ("MAIL_OAUTH_CLIENT_SECRET", ""),
        ("MAIL_USER", ""),
        ("MAIL_PASSWORD", "secret"),
        ("MAIL_SECURITY", "none"),
    ],
)
def test_oauth_needs_all_its_settings_and_tls(read, name, value):
    client = {"MAIL_OAUTH_CLIENT_ID": "praca", "MAIL_OAUTH_CLIENT_SECRET": "secret"}
    sound = ON | client | {"MAIL_USER": "praca", "MAIL_OAUTH_URL": "https://id.example/token"}
    assert read(**sound)["EMAIL_BACKEND"].endswith("OAuthBackend")
    with pytest.raises(SystemExit, match=f"^PRACA_{name}: "):
        read(**sound | {name: value})
