"""A real SMTP server on loopback, which can be stopped, and made to refuse or to hang."""

import asyncio
import email
import email.policy
import threading

from aiosmtpd.controller import Controller

from tests.processes.process import free_port


class Smtp:
    def __init__(self):
        self.port, self.controller = free_port(), None
        self.envelopes, self.attempts = [], []
        self.refused, self.dropped, self.refuses_sender = set(), set(), False
        # While `answering` is clear, it sits on each mail and sets `hanging`.
        self.answering, self.hanging = threading.Event(), threading.Event()
        self.answering.set()

    def start(self, **options):
        self.controller = Controller(self, "127.0.0.1", self.port, ready_timeout=60, **options)
        self.controller.start()

    def stop(self):
        self.answering.set()
        if self.controller:
            self.controller.stop()
        self.controller = None

    @property
    def settings(self):
        """For a site that sends its mail here."""
        return {
            "PRACA_MAIL_HOST": "127.0.0.1",
            "PRACA_MAIL_PORT": str(self.port),
            "PRACA_MAIL_SECURITY": "none",
            "PRACA_MAIL_FROM": "praca@example.org",
            "PRACA_SITE_URL": "https://praca.example.org",
        }

    @property
    def mails(self):
        return [
            email.message_from_bytes(envelope.content, policy=email.policy.default)
            for envelope in self.envelopes
        ]

    @property
    def recipients(self):
        return [address for envelope in self.envelopes for address in envelope.rcpt_tos]

    async def handle_MAIL(self, server, session, envelope, address, options):
        if self.refuses_sender:
            return "553 Not your address"
        envelope.mail_from = address
        return "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.attempts.append(address)
        if address in self.dropped:
            server.transport.close()
        if address in self.refused | self.dropped:
            return "550 No such <b>mailbox</b>"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        while not self.answering.is_set():
            self.hanging.set()
            await asyncio.sleep(0.01)
        self.envelopes.append(envelope)
        return "250 OK"
