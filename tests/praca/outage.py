"""Requests made while the database is away."""

import psycopg
from django.db import OperationalError, connection


def database_error(cause):
    error = OperationalError(str(cause))
    error.__cause__ = cause
    return error


def cut_off(*arguments):
    raise database_error(psycopg.errors.AdminShutdown("terminating connection"))


def while_down(client, method, *arguments, **options):
    client.raise_request_exception = False
    with connection.execute_wrapper(cut_off):
        return getattr(client, method)(*arguments, **options)
