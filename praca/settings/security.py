"""Who gets in, and for how long. docs/operations/security.md gives the reasons."""

from praca import environment as env
from praca.settings.base import PRACA_DEMO

SIGN_IN_APPS = [
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
]
SIGN_IN_MIDDLEWARE = ["allauth.account.middleware.AccountMiddleware"]

#: PRACA_HSTS_SECONDS: With `PRACA_HTTPS`, how long browsers refuse plain HTTP to this host. 0 sends
#:   no header.
# Short by default: a browser cannot be told to forget it over plain HTTP.
_HSTS_SECONDS = env.whole("PRACA_HSTS_SECONDS", default=3600, least=0, most=2 * 365 * 86_400)
#: PRACA_HTTPS: Behind an HTTPS proxy: trusts its `X-Forwarded-Proto` header, marks cookies as
#:   secure, redirects pages to HTTPS and sends HSTS. See
#:   docs/operations/security.md#https-and-the-browser
if env.flag("PRACA_HTTPS"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    # Probes and scripts come by loopback, and a client would follow a redirected POST with a GET.
    SECURE_REDIRECT_EXEMPT = [r"^healthz$", r"^readyz$", r"^api/"]
    SECURE_HSTS_SECONDS = _HSTS_SECONDS
    # These two ask for HSTS on every subdomain, and in browsers' built-in lists. That would bind
    # other people's servers, for months, so it is for the domain's owner to do at the proxy.
    SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
        "object-src": ["'none'"],
    }
}

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
#: PRACA_FORCE_PASSWORD_CHANGE: A password that someone else set must be changed before it opens a
#:   page or signs.
FORCE_PASSWORD_CHANGE = env.flag("PRACA_FORCE_PASSWORD_CHANGE")
PASSWORD_RESET_TIMEOUT = 3600
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "praca.accounts.adapter.ClosedSiteAdapter"
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_FORMS = {"change_password": "praca.accounts.views.passwords.PasswordChangeForm"}
ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_RATE_LIMITS = False  # praca.accounts.limits counts instead, under a row lock.

SESSION_ENGINE = "praca.accounts.sessions"
#: PRACA_SESSION_IDLE_MINUTES: A session ends after this long without use.
SESSION_IDLE_SECONDS = 60 * env.whole("PRACA_SESSION_IDLE_MINUTES", default=480, most=525_600)
#: PRACA_SESSION_HOURS: A session ends this long after signing in.
SESSION_COOKIE_AGE = 3600 * env.whole("PRACA_SESSION_HOURS", default=168, most=8760)
# Browsers share cookies between ports, and the demo may run beside a real site.
SESSION_COOKIE_NAME = "praca_demo_session" if PRACA_DEMO else "praca_session"

#: PRACA_REQUIRE_TOTP: Everyone needs a second factor, and tokens made without one are refused. See
#:   docs/operations/security.md#second-factor
REQUIRE_TOTP = env.flag("PRACA_REQUIRE_TOTP") and not PRACA_DEMO
MFA_ADAPTER = "praca.accounts.adapter.SecondFactorAdapter"
MFA_TOTP_TOLERANCE = 1  # Steps of 30 seconds, either way.
#: PRACA_TOTP_KEY: Encrypts second factors; 32 characters or more. Earlier keys may follow, after
#:   commas. Default: `totp-key` in the data folder. See
#:   docs/operations/security.md#the-key-of-second-factors
TOTP_KEYS = [] if PRACA_DEMO else env.words("PRACA_TOTP_KEY")
if any(len(key) < 32 for key in TOTP_KEYS):
    env.refuse("PRACA_TOTP_KEY", "give 32 characters or more, as `openssl rand -hex 32` prints.")

#: PRACA_OIDC_ISSUER: The OpenID Connect provider's issuer, exactly as in its tokens. `https://`,
#:   except on loopback. Default: None: no single sign-on. See
#:   docs/operations/security.md#single-sign-on
# TLS is what vouches for the provider's answers.
OIDC_ISSUER = "" if PRACA_DEMO else env.https_url("PRACA_OIDC_ISSUER", "the provider's issuer")
#: PRACA_OIDC_NAME: What pages call the provider. Default: `single sign-on`.
OIDC_NAME = env.text("PRACA_OIDC_NAME") or "single sign-on"
#: PRACA_OIDC_REGISTER: Anyone whom the provider signs in gets an account, with no roles.
OIDC_REGISTER = env.flag("PRACA_OIDC_REGISTER")
#: PRACA_OIDC_CLIENT_ID: PRACA's client id at the provider. Needed with the issuer.
#: PRACA_OIDC_CLIENT_SECRET: That client's secret. Needed with the issuer.
_CLIENT = {name: env.text(f"PRACA_OIDC_CLIENT_{name}") for name in ("ID", "SECRET")}
if OIDC_ISSUER:
    for _name, _value in _CLIENT.items():
        if not _value:
            env.refuse(f"PRACA_OIDC_CLIENT_{_name}", "PRACA_OIDC_ISSUER is set, so set this too.")
elif any(_CLIENT.values()) and not PRACA_DEMO:
    env.refuse("PRACA_OIDC_ISSUER", "a client is named, so set this too.")
OIDC_CLIENT_ID, OIDC_CLIENT_SECRET = _CLIENT.values()
OIDC_IS_GOOGLE = OIDC_ISSUER == "https://accounts.google.com"
# Google cannot be asked to have someone sign in again.
_PROOFS = ("totp", "provider") if OIDC_IS_GOOGLE else ("provider", "totp")
#: PRACA_OIDC_PROOF: What a linked account signs with: a fresh sign-in at the provider, or a code.
#:   Default: `provider`; for Google, `totp`. See
#:   docs/operations/security.md#signing-with-an-authenticator-app
OIDC_PROOF = env.choice("PRACA_OIDC_PROOF", _PROOFS)
SOCIALACCOUNT_ADAPTER = "praca.accounts.oidc_answers.ProviderAdapter"
SOCIALACCOUNT_REQUESTS_TIMEOUT = 10
