from praca import environment as env
from praca.settings.base import PRACA_DEMO

# The demo's people are invented, so it sends nothing, whatever the environment says.
EMAIL_HOST = "" if PRACA_DEMO else env.host("PRACA_MAIL_HOST")
MAIL_ON = bool(EMAIL_HOST)
EMAIL_BACKEND = f"django.core.mail.backends.{'smtp' if MAIL_ON else 'dummy'}.EmailBackend"
_MAIL_PORTS = {"starttls": 587, "tls": 465, "none": 25}
MAIL_SECURITY = env.choice("PRACA_MAIL_SECURITY", tuple(_MAIL_PORTS))
EMAIL_USE_TLS, EMAIL_USE_SSL = MAIL_SECURITY == "starttls", MAIL_SECURITY == "tls"
EMAIL_PORT = env.whole("PRACA_MAIL_PORT", default=_MAIL_PORTS[MAIL_SECURITY], most=65535)

MAIL_OAUTH_URL = env.https_url("PRACA_MAIL_OAUTH_URL", "the provider's token endpoint")
MAIL_OAUTH_CLIENT_ID = env.text("PRACA_MAIL_OAUTH_CLIENT_ID")
MAIL_OAUTH_CLIENT_SECRET = env.text("PRACA_MAIL_OAUTH_CLIENT_SECRET")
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
EMAIL_HOST_USER = env.credential("PRACA_MAIL_USER", required=_PASSWORD_GIVEN)
EMAIL_HOST_PASSWORD = env.credential(
    "PRACA_MAIL_PASSWORD", required=bool(EMAIL_HOST_USER and not MAIL_OAUTH_URL)
)

EMAIL_TIMEOUT = env.whole("PRACA_MAIL_TIMEOUT", default=20, most=300)
DEFAULT_FROM_EMAIL = env.sender("PRACA_MAIL_FROM", required=MAIL_ON)
SITE_URL = env.site_url("PRACA_SITE_URL", required=MAIL_ON)
DIGEST_HOUR = env.whole("PRACA_DIGEST_HOUR", default=7, least=0, most=23)
