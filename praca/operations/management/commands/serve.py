import errno
import secrets
import signal
import sys
from argparse import ArgumentParser
from typing import Any

import waitress
from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command

from praca.accounts.models import User
from praca.accounts.services import create_user
from praca.attachments.body_limits import Channel
from praca.common import subprocesses
from praca.common.database import prepare_database
from praca.common.embedded import start_worker
from praca.operations import checks, memory, worker_health
from praca.operations.draining import serve_until_stopped
from praca.operations.threads import READING_THREADS, Dispatcher

LOOPBACK = ("127.0.0.1", "::1", "localhost")
LARGEST_BODY = 10 * 1024 * 1024  # An upload may be larger by settings.LARGEST_ATTACHMENT.


class Command(BaseCommand):
    help = "Migrate, then serve the site. Jobs run in this process unless REDIS_URL is set."

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> Any:
        # The command line picks the demo's data folder by the whole word.
        return super().create_parser(prog_name, subcommand, allow_abbrev=False, **kwargs)

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help="serve the sample programme")
        parser.add_argument("--port", type=int, default=8000, help="0 picks a free one")
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        parser.add_argument(
            "--first-admin",
            action="store_true",
            help="if there is no account yet, create `admin` and print its password",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        host, port = options["host"], options["port"]
        if settings.PRACA_DEMO and host not in LOOPBACK:
            raise CommandError("The demo serves on loopback only.")
        if not 0 <= port <= 65535:
            raise CommandError("--port must be from 0 to 65535.")
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, lambda *_: sys.exit(0))
        memory.share_heaps()
        listeners: dict[int, Any] = {}
        server = self._listen(host, port, listeners)
        checks.enforce(checks.everything(exposed=host not in LOOPBACK))
        prepare_database(upgrade=True)
        if options["demo"]:
            call_command("loaddemo", stdout=self.stdout)
        elif not User.objects.exists():
            self._offer_first_account(options["first_admin"])
        memory.keep_memory_low()
        subprocesses.enable()
        if settings.REDIS_URL:
            self.stdout.write("Jobs go to Redis, for `celery -A praca worker` and `beat` to run.")
        else:
            worker_health.show(
                worker_health.SWEEP
            )  # Or the first would be called late before it could run.
            worker_health.keep_showing(settings.CELERY_TASK_QUEUES, alive=start_worker().is_alive)
        if host not in LOOPBACK and not settings.PUBLIC_HOSTS:
            self.stdout.write("Set PRACA_ALLOWED_HOSTS to the names that browsers will use.")
        # A name such as localhost can stand for several addresses, each with its own socket.
        port = getattr(server, "effective_port", None) or server.effective_listen[0][1]
        self.stdout.write(f"Data folder: {settings.PRACA_HOME}")
        address = f"[{host}]" if ":" in host else host
        self.stdout.write(f"PRACA is at http://{address}:{port}/ (Ctrl+C stops it)")
        self.stdout.flush()
        serve_until_stopped(server, listeners)

    def _listen(self, host: str, port: int, listeners: dict[int, Any]) -> Any:
        from praca.wsgi import application

        try:
            server = waitress.create_server(
                application,
                map=listeners,
                host=host,
                port=port,
                threads=READING_THREADS,
                max_request_body_size=LARGEST_BODY,
                recv_bytes=256 * 1024,
                # Django reads X-Forwarded-Proto, and only if PRACA_HTTPS says that a proxy sets it.
                clear_untrusted_proxy_headers=False,
            )
        except (OSError, ValueError) as error:
            taken = getattr(error, "errno", None) == errno.EADDRINUSE
            cause = (
                "the port is in use. Choose another with --port (make: PORT=)" if taken else error
            )
            raise CommandError(f"Cannot listen on {host}:{port}: {cause}.") from error
        dispatcher = Dispatcher(server.task_dispatcher)
        for listener in listeners.values():
            listener.channel_class, listener.task_dispatcher = Channel, dispatcher
        return server

    def _offer_first_account(self, create: bool) -> None:
        if not create:
            self.stdout.write("No account yet. Create one with: praca adduser NAME --admin")
            return
        password = secrets.token_urlsafe(12)
        create_user(None, "admin", password, is_admin=True)
        self.stdout.write(f"Sign in as admin, with the password {password}")
        self.stdout.write("It is shown only now; `praca changepassword admin` sets a new one.")
