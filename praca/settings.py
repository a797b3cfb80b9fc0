"""Settings come from the environment; docs/settings.md lists them."""

from pathlib import Path
from typing import Any

from praca import environment as env
from praca.home import DEMO_PASSWORD_FILE, data_folder, private_file, stored_secret

PACKAGE = Path(__file__).resolve().parent

PRACA_HOME = data_folder()
REDIS_URL = env.redis_url("REDIS_URL")
SWEEP_SECONDS = env.seconds("PRACA_SWEEP_SECONDS", default=5)
TIME_ZONE = env.time_zone("PRACA_TIME_ZONE")
ATTACHMENTS = PRACA_HOME / "attachments"
LARGEST_ATTACHMENT = env.whole("PRACA_ATTACHMENT_MB", default=200, most=4000) * 2**20
DEBUG = env.flag("PRACA_DEBUG")
PUBLIC_HOSTS = env.words("PRACA_ALLOWED_HOSTS")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *PUBLIC_HOSTS]

if env.flag("PRACA_HTTPS"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True

try:
    PRACA_HOME.mkdir(mode=0o700, parents=True, exist_ok=True)
    PRACA_DEMO = (PRACA_HOME / DEMO_PASSWORD_FILE).exists()
    SECRET_KEY = env.text("PRACA_SECRET_KEY") or stored_secret(PRACA_HOME / "secret-key", size=32)
    DATABASES: dict[str, dict[str, Any]] = {
        "default": env.database("DATABASE_URL")
        or {"ENGINE": env.SQLITE, "NAME": private_file(PRACA_HOME / "praca.sqlite3")}
    }
except OSError as error:
    env.refuse("PRACA_HOME", f"cannot use {PRACA_HOME}: {error.strerror}.")

if DATABASES["default"]["ENGINE"] == env.SQLITE:
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        # Seconds that a write waits its turn: longer than the largest import takes.
        "timeout": 600,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
else:
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# The demo's people are invented, so it sends nothing, whatever the environment says.
EMAIL_HOST = "" if PRACA_DEMO else env.host("PRACA_MAIL_HOST")
MAIL_ON = bool(EMAIL_HOST)
EMAIL_BACKEND = f"django.core.mail.backends.{'smtp' if MAIL_ON else 'dummy'}.EmailBackend"
_MAIL_PORTS = {"starttls": 587, "tls": 465, "none": 25}
MAIL_SECURITY = env.choice("PRACA_MAIL_SECURITY", tuple(_MAIL_PORTS))
EMAIL_USE_TLS, EMAIL_USE_SSL = MAIL_SECURITY == "starttls", MAIL_SECURITY == "tls"
EMAIL_PORT = env.whole("PRACA_MAIL_PORT", default=_MAIL_PORTS[MAIL_SECURITY], most=65535)
EMAIL_HOST_USER = env.credential("PRACA_MAIL_USER", required=bool(env.text("PRACA_MAIL_PASSWORD")))
EMAIL_HOST_PASSWORD = env.credential("PRACA_MAIL_PASSWORD", required=bool(EMAIL_HOST_USER))
EMAIL_TIMEOUT = env.whole("PRACA_MAIL_TIMEOUT", default=20, most=300)
DEFAULT_FROM_EMAIL = env.sender("PRACA_MAIL_FROM", required=MAIL_ON)
SITE_URL = env.site_url("PRACA_SITE_URL", required=MAIL_ON)
DIGEST_HOUR = env.whole("PRACA_DIGEST_HOUR", default=7, least=0, most=23)

CACHES = {
    # Counts wrong passwords. In the database, so that all processes share it without Redis.
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "praca_cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    },
    "charts": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache", "TIMEOUT": 3600},
}

INSTALLED_APPS = [
    "praca.common",
    "praca.accounts",
    "praca.journal",
    "praca.projects",
    "praca.codes",
    "praca.problems",
    "praca.attachments",
    "praca.audit",
    "praca.discrepancies",
    "praca.exports",
    "praca.imports",
    "praca.lists",
    "praca.notices",
    "praca.printing",
    "praca.search",
    "praca.tracing",
    "praca.web",
    "praca.webhooks",
    "growth",
    "growth.status",
    "growth.design.prediction",
    "growth.design.fmea",
    "growth.design.life",
    "growth.design.margins",
    "growth.design.maintenance",
    "growth.design.sequential",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "rest_framework",
    "knox",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "praca.accounts.middleware.SignInRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
]

CSRF_FAILURE_VIEW = "praca.web.site.expired_form"
ROOT_URLCONF = "praca.urls"
WSGI_APPLICATION = "praca.wsgi.application"
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [PACKAGE / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "praca.web.site.site_context",
            ],
        },
    }
]
DJANGO_TABLES2_TEMPLATE = "web/table.html"

STATIC_URL = "/static/"
STATICFILES_DIRS = [PACKAGE / "static"]
# Served straight from the installed packages, so there is no collecting step to forget.
WHITENOISE_USE_FINDERS = True

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
        "object-src": ["'none'"],
    }
}

USE_TZ = True
USE_I18N = False

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "praca.accounts.adapter.ClosedSiteAdapter"
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
ACCOUNT_SESSION_REMEMBER = True
# By account, not address: a whole site often reaches the server through one proxy.
ACCOUNT_RATE_LIMITS = {"login": None, "login_failed": "10/5m/key"}
# Browsers share cookies between ports, and the demo may run beside a real site.
SESSION_COOKIE_NAME = "praca_demo_session" if PRACA_DEMO else "praca_session"

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["praca.accounts.authentication.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["praca.web.api_output.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["praca.web.api_input.JSONParser"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "praca.web.api_output.Pagination",
    "DEFAULT_SCHEMA_CLASS": "praca.web.api_schema.Schema",
    "EXCEPTION_HANDLER": "praca.web.api_output.answer_error",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
KNOX_TOKEN_MODEL = "knox.AuthToken"
REST_KNOX = {"TOKEN_TTL": None}
SPECTACULAR_SETTINGS = {
    "TITLE": "PRACA",
    "DESCRIPTION": "Problem reports, test runs and demonstrated reliability. To try a route, "
    "paste an API token under **Authorize**.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": r"/api/v1(/projects/\{project\}(?=/.))?",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],
}

# The host means nothing to the in-process transport, but Kombu warns without one.
CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    # The sweep replaces lost jobs, so Redis need not track them. With ack emulation on, Kombu 5.7
    # crashes the worker if Redis dies while a job is unacknowledged.
    {"socket_connect_timeout": 2, "socket_timeout": 5, "ack_emulation": False}
    if REDIS_URL
    else {"polling_interval": 0.02}
)
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_DEFAULT_QUEUE = "praca"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_BEAT_SCHEDULE_FILENAME = str(PRACA_HOME / "beat-schedule")
CELERY_BEAT_SCHEDULE = {
    "sweep-campaigns": {
        "task": "growth.tasks.sweep",
        "schedule": SWEEP_SECONDS,
        "options": {"expires": 60},
    },
    "sweep-mail": {
        "task": "praca.notices.tasks.send_mail",
        "schedule": SWEEP_SECONDS,
        "options": {"expires": 60},
    },
    "sweep-webhooks": {
        "task": "praca.webhooks.tasks.send_webhooks",
        "schedule": SWEEP_SECONDS,
        "options": {"expires": 60},
    },
    "prune-deliveries": {
        "task": "praca.webhooks.tasks.prune_deliveries",
        "schedule": 3600,
        "options": {"expires": 600},
    },
    "sweep-status-reports": {
        "task": "growth.status.tasks.sweep",
        "schedule": SWEEP_SECONDS,
        "options": {"expires": 60},
    },
    "sweep-imports": {
        "task": "praca.imports.tasks.sweep",
        "schedule": SWEEP_SECONDS,
        "options": {"expires": 60},
    },
    "find-rises": {
        "task": "growth.status.tasks.find_rises",
        "schedule": min(720 * SWEEP_SECONDS, 3600),
        "options": {"expires": 600},
    },
    "find-overdue": {
        "task": "praca.notices.tasks.find_overdue",
        "schedule": min(60 * SWEEP_SECONDS, 3600),
        "options": {"expires": 600},
    },
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
