import runpy

import pytest

from tests.processes.installation import Site

PROVIDER = {"ISSUER": "https://id.example/realm", "CLIENT_ID": "praca", "CLIENT_SECRET": "secret"}


def security_settings(monkeypatch, **environment):
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    from praca.settings import security

    return runpy.run_path(security.__file__)


@pytest.mark.one_database
def test_the_deployment_check_is_clean_with_a_generated_key(tmp_path):
    site = Site(tmp_path, PRACA_HTTPS="true", PRACA_ALLOWED_HOSTS="praca.example")
    assert "no issues (2 silenced)" in site.praca("check", "--deploy", "--fail-level", "DEBUG")


def test_only_pages_are_sent_to_https(db, client, settings, monkeypatch):
    for name, value in security_settings(monkeypatch, PRACA_HTTPS="true").items():
        if name.startswith("SECURE_"):
            setattr(settings, name, value)
    assert client.get("/accounts/login/").url == "https://testserver/accounts/login/"
    for address in ("/healthz", "/readyz", "/api/v1/me/"):
        assert client.get(address).status_code != 301
    page = client.get("/accounts/login/", headers={"X-Forwarded-Proto": "https"})
    assert page["Strict-Transport-Security"] == "max-age=3600"
    policy = dict(part.split(" ", 1) for part in page["Content-Security-Policy"].split("; "))
    assert set(policy.values()) == {"'self'", "'none'"} and policy["form-action"] == "'self'"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("ISSUER", "http://id.example"),
        ("ISSUER", "http://localhost.example"),
        ("ISSUER", ""),
        ("CLIENT_SECRET", ""),
    ],
)
def test_a_bad_provider_setting_is_named(monkeypatch, name, value):
    given = {f"PRACA_OIDC_{name}": value for name, value in PROVIDER.items()}
    assert security_settings(monkeypatch, **given)["OIDC_CLIENT_ID"] == "praca"
    with pytest.raises(SystemExit, match=f"^PRACA_OIDC_{name}: "):
        security_settings(monkeypatch, **{f"PRACA_OIDC_{name}": value})
