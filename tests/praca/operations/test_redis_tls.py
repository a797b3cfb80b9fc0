"""Whom Celery and the jobs page give Redis's password to, over rediss://."""

import socket
import threading
from contextlib import contextmanager, suppress

import pytest
from kombu import Connection
from redis import RedisError

from praca import environment
from praca.operations import worker_health
from tests.certificates import server_context


@contextmanager
def listening(context):
    """A TLS port that keeps the first thing it is sent, and hangs up."""
    heard = []

    def listen():
        with suppress(OSError):  # Closing the port ends it.
            while True:
                client, _ = port.accept()
                with suppress(OSError), context.wrap_socket(client, server_side=True) as secured:
                    heard.append(secured.recv(1000))

    with socket.create_server(("127.0.0.1", 0)) as port:
        threading.Thread(target=listen, daemon=True).start()
        yield port.getsockname()[1], heard


def as_celery(url):
    with Connection(url) as broker:
        broker.ensure_connection(max_retries=0, reraise_as_library_errors=False)


def as_jobs_page(url):
    worker_health._store_at(url).ping()


@pytest.mark.parametrize("connect", [as_celery, as_jobs_page])
@pytest.mark.parametrize(
    ("name", "query", "trusted"),
    [
        ("IP:127.0.0.1", "", False),
        ("DNS:other.example", "?ssl_ca_certs={}", False),
        ("IP:127.0.0.1", "?ssl_ca_certs={}", True),
        ("IP:127.0.0.1", "?ssl_cert_reqs=CERT_NONE", True),
    ],
)
def test_the_password_goes_only_to_a_trusted_server(
    monkeypatch, tmp_path, connect, name, query, trusted
):
    context, certificate = server_context(tmp_path, name)
    with listening(context) as (port, heard):
        url = f"rediss://:hunter2@127.0.0.1:{port}/0{query.format(certificate)}"
        monkeypatch.setenv("REDIS_URL", url)
        with pytest.raises(RedisError) as failure:
            connect(environment.redis_url("REDIS_URL"))
    assert (b"hunter2" in b"".join(heard)) == trusted
    assert ("certificate verify failed" in str(failure.value)) != trusted


def test_a_misspelt_check_stops_the_process(monkeypatch):
    monkeypatch.setenv("REDIS_URL", "rediss://127.0.0.1/0?ssl_cert_reqs=yes")
    with pytest.raises(SystemExit, match=r"^REDIS_URL: write ssl_cert_reqs=required"):
        environment.redis_url("REDIS_URL")
