import threading

from django.conf import settings

from praca.celery import app
from praca.common.mail import send_aside
from praca.guests import mail

_sending = threading.Lock()


@app.task
def send_mail() -> None:
    """Hurried by each new notice, and run as the sweep."""
    if settings.MAIL_ON and mail.due().exists():
        send_aside(mail.send_due, _sending)
