"""The Celery application that `celery -A praca` finds."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "praca.settings")

app = Celery("praca")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
