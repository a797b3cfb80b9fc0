"""The data folder, the database, and what the other settings build on."""

from pathlib import Path
from typing import Any

from praca import environment as env
from praca.home import DEMO_PASSWORD_FILE, data_folder, private_file, stored_secret

PACKAGE = Path(__file__).resolve().parents[1]

PRACA_HOME = data_folder()
REDIS_URL = env.redis_url("REDIS_URL")
SWEEP_SECONDS = env.seconds("PRACA_SWEEP_SECONDS", default=5)
TIME_ZONE = env.time_zone("PRACA_TIME_ZONE")
DEBUG = env.flag("PRACA_DEBUG")
PUBLIC_HOSTS = env.words("PRACA_ALLOWED_HOSTS")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *PUBLIC_HOSTS]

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
