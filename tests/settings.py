"""The product's settings, kept away from any real data folder.

With DATABASE_URL set, the suite runs on that server, in a database of its own.
"""

import atexit
import os
import shutil
import tempfile

for _name in ("PRACA_ALLOWED_HOSTS", "PRACA_DEBUG", "PRACA_HTTPS", "PRACA_SECRET_KEY"):
    os.environ.pop(_name, None)
# No test may reach the caller's own mail server or bucket.
for _name in list(os.environ):
    if _name.startswith(("PRACA_MAIL_", "PRACA_S3_", "PRACA_SITE_URL", "PRACA_DIGEST_HOUR")):
        del os.environ[_name]
    # Nor their provider, or their rules for signing in.
    if _name.startswith(("PRACA_OIDC_", "PRACA_SESSION_", "PRACA_REQUIRE_", "PRACA_FORCE_")):
        del os.environ[_name]
os.environ.pop("PRACA_TOTP_KEY", None)
os.environ["PRACA_HOME"] = _home = tempfile.mkdtemp(prefix="praca-test-")
atexit.register(shutil.rmtree, _home, ignore_errors=True)

from praca.settings import *  # noqa: E402, F403
from praca.settings import DATABASES  # noqa: E402

# One database, so that one transaction undoes a test. Tests that start a server have both.
DATABASES.pop("sign_in", None)
SIGN_IN_DATABASE = "default"
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, because threads cannot share an in-memory database the way a server's do.
    DATABASES["default"]["TEST"] = {"NAME": f"{_home}/test.sqlite3"}
else:
    DATABASES["default"]["OPTIONS"]["options"] = "-c synchronous_commit=off"
DATABASES["default"]["CONN_MAX_AGE"] = 0

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
CELERY_TASK_ALWAYS_EAGER = True
CELERY_BROKER_URL = "memory://localhost/"
