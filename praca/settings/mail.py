from praca import environment as env
from praca.settings.base import PRACA_DEMO

#: PRACA_MAIL_HOST: The SMTP server. Needs `PRACA_MAIL_FROM` and `PRACA_SITE_URL`. Default: None: no
#:   mail is sent. See docs/operations/mail.md
# The demo's people are invented, so it sends nothing, whatever the environment says.
EMAIL_HOST = "" if PRACA_DEMO else env.host("PRACA_MAIL_HOST")
MAIL_ON = bool(EMAIL_HOST)
EMAIL_BACKEND = f"django.core.mail.backends.{'smtp' if MAIL_ON else 'dummy'}.EmailBackend"
_MAIL_PORTS = {"starttls": 587, "tls": 465, "none": 25}
#: PRACA_MAIL_SECURITY: `tls` is encrypted from the first byte. With `none`, the mail and any
#:   password travel unencrypted.
MAIL_SECURITY = env.choice("PRACA_MAIL_SECURITY", tuple(_MAIL_PORTS))
EMAIL_USE_TLS, EMAIL_USE_SSL = MAIL_SECURITY == "starttls", MAIL_SECURITY == "tls"
#: PRACA_MAIL_PORT: The SMTP server's port. Default: 587, 465 or 25, to match `PRACA_MAIL_SECURITY`.
EMAIL_PORT = env.whole("PRACA_MAIL_PORT", default=_MAIL_PORTS[MAIL_SECURITY], most=65535)

#: PRACA_MAIL_OAUTH_URL: The token endpoint, to sign in by OAuth in place of a password. Needs the
#:   client's id and secret, and `PRACA_MAIL_USER`. See docs/operations/mail.md#microsoft-365
MAIL_OAUTH_URL = env.https_url("PRACA_MAIL_OAUTH_URL", "the provider's token endpoint")
#: PRACA_MAIL_OAUTH_CLIENT_ID: The application's id there.
MAIL_OAUTH_CLIENT_ID = env.text("PRACA_MAIL_OAUTH_CLIENT_ID")
#: PRACA_MAIL_OAUTH_CLIENT_SECRET: The application's secret.
MAIL_OAUTH_CLIENT_SECRET = env.text("PRACA_MAIL_OAUTH_CLIENT_SECRET")
#: PRACA_MAIL_OAUTH_SCOPE: The scope of the token. Default:
#:   `https://outlook.office365.com/.default`.
MAIL_OAUTH_SCOPE = env.text("PRACA_MAIL_OAUTH_SCOPE") or "https://outlook.office365.com/.default"
_PASSWORD_GIVEN = bool(env.text("PRACA_MAIL_PASSWORD"))
if MAIL_OAUTH_URL or MAIL_OAUTH_CLIENT_ID or MAIL_OAUTH_CLIENT_SECRET:
    for _part in ("OAUTH_URL", "OAUTH_CLIENT_ID", "OAUTH_CLIENT_SECRET", "USER"):
        if not env.text(f"PRACA_MAIL_{_part}"):
            env.refuse(f"PRACA_MAIL_{_part}", "mail signs in by OAuth, so set this too.")
    if _PASSWORD_GIVEN:
        env.refuse("PRACA_MAIL_PASSWORD", "mail signs in by OAuth, so unset this.")
    if MAIL_SECURITY == "none":
        env.refuse("PRACA_MAIL_SECURITY", "an OAuth token needs starttls or tls.")
    if MAIL_ON:
        EMAIL_BACKEND = "praca.notices.mail.oauth.OAuthBackend"
#: PRACA_MAIL_USER: The account on the SMTP server. Default: None: no sign-in.
EMAIL_HOST_USER = env.credential("PRACA_MAIL_USER", required=_PASSWORD_GIVEN)
#: PRACA_MAIL_PASSWORD: That account's password, in ASCII.
EMAIL_HOST_PASSWORD = env.credential(
    "PRACA_MAIL_PASSWORD", required=bool(EMAIL_HOST_USER and not MAIL_OAUTH_URL)
)

#: PRACA_MAIL_TIMEOUT: Seconds to wait for each answer of the SMTP server.
EMAIL_TIMEOUT = env.whole("PRACA_MAIL_TIMEOUT", default=20, most=300)
#: PRACA_MAIL_FROM: The sender: `praca@example.org`, or `PRACA <praca@example.org>`.
DEFAULT_FROM_EMAIL = env.sender("PRACA_MAIL_FROM", required=MAIL_ON)
#: PRACA_SITE_URL: What links in mail and webhooks start with, such as `https://praca.example.org`.
SITE_URL = env.site_url("PRACA_SITE_URL", required=MAIL_ON)
#: PRACA_DIGEST_HOUR: When the daily digest goes out, in `PRACA_TIME_ZONE`.
DIGEST_HOUR = env.whole("PRACA_DIGEST_HOUR", default=7, least=0, most=23)
