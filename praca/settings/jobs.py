from praca.settings.base import PRACA_HOME, REDIS_URL, SWEEP_SECONDS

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
# A worker takes both queues unless --queues names one.
CELERY_TASK_QUEUES = {name: {"routing_key": name} for name in ("praca", "praca-long")}
# What can take minutes, or wait for a project's lock behind an import, keeps clear of the figures.
CELERY_TASK_ROUTES = {
    pattern: {"queue": "praca-long"}
    for pattern in (
        "praca.alerts.*",
        "praca.effectiveness.*",
        "praca.imports.*",
        "praca.suppliers.*",
        "praca.procedure.*",
        "growth.packages.*",
        "growth.status.*",
        "praca.notices.tasks.find_overdue",
    )
}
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
    "sweep-guest-mail": {
        "task": "praca.guests.tasks.send_mail",
        "schedule": SWEEP_SECONDS,
        "options": {"expires": 60},
    },
    "sweep-reset-mail": {
        "task": "praca.accounts.tasks.send_reset_mail",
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
    "note-sweep": {
        "task": "praca.operations.tasks.note_sweep",
        "schedule": SWEEP_SECONDS,
        "options": {"expires": 60},
    },
    "prune-sessions": {
        "task": "praca.accounts.tasks.prune",
        "schedule": 3600,
        "options": {"expires": 600},
    },
    "sweep-packages": {
        "task": "growth.packages.tasks.sweep",
        "schedule": 6 * SWEEP_SECONDS,
        "options": {"expires": 60},
    },
    "find-rises": {
        "task": "growth.status.tasks.find_rises",
        "schedule": min(720 * SWEEP_SECONDS, 3600),
        "options": {"expires": 600},
    },
    "find-reopened-alerts": {
        "task": "praca.alerts.tasks.find_reopened",
        "schedule": min(12 * SWEEP_SECONDS, 3600),
        "options": {"expires": 600},
    },
    "find-overdue-supplier-requests": {
        "task": "praca.suppliers.tasks.find_overdue_requests",
        "schedule": min(60 * SWEEP_SECONDS, 3600),
        "options": {"expires": 600},
    },
    "find-due-checks": {
        "task": "praca.effectiveness.tasks.find_due_checks",
        "schedule": min(60 * SWEEP_SECONDS, 3600),
        "options": {"expires": 600},
    },
    "find-missed-deadlines": {
        "task": "praca.procedure.tasks.find_missed_deadlines",
        "schedule": min(60 * SWEEP_SECONDS, 3600),
        "options": {"expires": 600},
    },
    "find-overdue": {
        "task": "praca.notices.tasks.find_overdue",
        "schedule": min(60 * SWEEP_SECONDS, 3600),
        "options": {"expires": 600},
    },
}
