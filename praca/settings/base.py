"""The data folder, the database, and what the other settings build on."""

from pathlib import Path
from typing import Any

from praca import environment as env
from praca.home import DEMO_PASSWORD_FILE, data_folder, private_file, stored_secret

PACKAGE = Path(__file__).resolve().parents[1]

#: PRACA_HOME: The data folder. Created if missing. Default: `~/.praca`. See
#:   docs/operations/storage.md
PRACA_HOME = data_folder()
#: REDIS_URL: `redis://HOST:PORT/NUMBER`, or `rediss://` for TLS. Leaves jobs to Celery's workers
#:   and beat. Give each installation its own number. Default: None: the server runs the jobs. See
#:   docs/operations/deployment.md#two-modes
REDIS_URL = env.redis_url("REDIS_URL")
#: PRACA_SWEEP_SECONDS: How often to look for figures that are behind their records, and for mail
#:   and status reports that wait.
SWEEP_SECONDS = env.seconds("PRACA_SWEEP_SECONDS", default=5)
#: PRACA_TIME_ZONE: Such as `Europe/Paris`. Used to show times, and to decide whether a date is in
#:   the future. Default: The machine's, or else UTC.
TIME_ZONE = env.time_zone("PRACA_TIME_ZONE")
#: PRACA_DEBUG: Django's debug pages, which show source and settings. For development only.
DEBUG = env.flag("PRACA_DEBUG")
#: PRACA_ALLOWED_HOSTS: The names that browsers reach the site by, separated by commas, without
#:   scheme or port. Loopback names always work; any other gets a 400.
PUBLIC_HOSTS = env.words("PRACA_ALLOWED_HOSTS")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *PUBLIC_HOSTS]

try:
    PRACA_HOME.mkdir(mode=0o700, parents=True, exist_ok=True)
    PRACA_DEMO = (PRACA_HOME / DEMO_PASSWORD_FILE).exists()
    #: PRACA_SECRET_KEY: Signs sessions and reset links. Set it, to 50 characters or more, when
    #:   servers and workers do not share a data folder. Changing it signs everyone out; API tokens
    #:   keep working, and so do second factors while their key is kept. Default: Generated into the
    #:   data folder.
    SECRET_KEY = env.text("PRACA_SECRET_KEY") or stored_secret(PRACA_HOME / "secret-key", size=32)
    #: DATABASE_URL: `postgres://USER:PASSWORD@HOST:PORT/NAME`, or `sqlite:////PATH`. The PostgreSQL
    #:   database must exist. Percent-encode the password; libpq options go in the query, as in
    #:   `?sslmode=verify-full`. Default: SQLite in the data folder.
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
    DATABASES["default"]["OPTIONS"].setdefault("prepare_threshold", 1)  # For `prepared` queries.
DATABASES["default"] |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}

SIGN_IN_DATABASE = "default"
DATABASE_ROUTERS = ["praca.accounts.sign_in_database.Router"]
if DATABASES["default"]["ENGINE"] == env.SQLITE:
    SIGN_IN_DATABASE = "sign_in"
    try:
        _file = private_file(PRACA_HOME / "sign-in.sqlite3")
    except OSError as error:
        env.refuse("PRACA_HOME", f"cannot use {PRACA_HOME}: {error.strerror}.")
    DATABASES[SIGN_IN_DATABASE] = DATABASES["default"] | {"NAME": _file}

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# The model of a test run, which a verification may cite.
RUN_MODEL = "growth.Run"
