from praca import environment as env

#: PRACA_LOG_FORMAT: For servers, workers and beat. See docs/operations/monitoring.md#logs
LOG_FORMAT = env.choice("PRACA_LOG_FORMAT", ("plain", "json"))
#: PRACA_LOG_LEVEL: `info` adds a line for each request and job; `debug` adds probes, polls, static
#:   files and sweeps.
LOG_LEVEL = env.choice("PRACA_LOG_LEVEL", ("warning", "error", "info", "debug")).upper()
# Below warnings, libraries log headers, queries and keys.
_LIBRARIES = "ERROR" if LOG_LEVEL == "ERROR" else "WARNING"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {"()": "praca.operations.logs.Plain"},
        "json": {"()": "praca.operations.logs.Json"},
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": LOG_FORMAT}},
    "root": {"handlers": ["stderr"], "level": _LIBRARIES},
    "loggers": {
        "praca": {"level": LOG_LEVEL},
        "growth": {"level": LOG_LEVEL},
        "django": {"handlers": [], "level": _LIBRARIES},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
