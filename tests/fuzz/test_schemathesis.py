"""Schemathesis against the WSGI application. The suite runs a sample, and `make fuzz` all of it.

Nothing is ever committed, and jobs start only after a commit. So no webhook or mail is sent,
and no generated address is contacted; `no_way_out` fails the run if that stops being true.
"""

import json
import os
import random
import re
import socket
from contextlib import suppress

import pytest
from celery import Task
from django.core.wsgi import get_wsgi_application
from django.db import connection
from hypothesis import HealthCheck, Phase, given, seed, settings

from growth.calculators.registry import CALCULATORS
from praca.accounts import services as accounts
from tests.fuzz.awkward import awkward, awkward_in_address, with_one_awkward_part
from tests.fuzz.real import REAL, REPORTS, add_reports
from tests.fuzz.target import Target
from tests.praca.web.addresses import urls  # noqa: F401

DEEP = int(os.environ.get("FUZZ_EXAMPLES", 0))
SEED = int(os.environ.get("FUZZ_SEED") or (random.randrange(10**6) if DEEP else 1))
ONLY = os.environ.get("FUZZ_ONLY", "")
SAMPLE = 20
READ_BACK = ("/api/v1/projects/LV/status/",)


@pytest.fixture
def no_way_out(urls, monkeypatch):  # noqa: F811
    attempts = []

    def refuse(*arguments, **options):
        attempts.append(arguments)
        raise OSError("A fuzzing run contacts nothing and runs no job.")

    for name in ("connect", "connect_ex", "sendto"):
        monkeypatch.setattr(socket.socket, name, refuse)
    for name in ("getaddrinfo", "gethostbyname"):
        monkeypatch.setattr(socket, name, refuse)
    for name in ("apply", "apply_async"):
        monkeypatch.setattr(Task, name, refuse)
    yield
    assert attempts == []


@pytest.fixture
def schema(monkeypatch):
    import schemathesis  # It takes a second, which collecting the other tests need not.

    # The end of a request would close the connection, and the test's transaction with it.
    monkeypatch.setattr(connection, "close_if_unusable_or_obsolete", lambda: None)
    found = schemathesis.openapi.from_wsgi("/api/v1/schema/?format=json", get_wsgi_application())
    found.config.generation.update(with_security_parameters=False)
    return found


def generate(target, operation, mode):
    """Gives the cases that were accepted."""
    chance, accepted = random.Random(SEED), []

    @seed(SEED)
    @settings(
        max_examples=DEEP or 3,
        phases=[Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(operation.as_strategy(mode))
    def send(case):
        case.path_parameters = target.keys_for(operation)
        if isinstance(case.body, dict):
            case.body |= {k: v for k, v in REAL.items() if k in case.body and chance.random() < 0.9}
        is_step = DEEP and case.method == "POST" and operation.path.split("/")[-3] == "{problem}"
        for keys in [{"problem": number} for number in REPORTS] if is_step else [{}]:
            case.path_parameters |= keys
            if target.send(case) < 300:
                accepted.append(case)
                break

    send()
    return accepted


def one_awkward_value_at_a_time(target, operation, accepted):
    """In a request that is otherwise good, so that the value gets as far as it can."""
    described = operation.definition.raw
    first = next((case for case in accepted if isinstance(case.body, dict)), None)
    keys = first.path_parameters if first else target.keys_for(operation)
    case = operation.Case(path_parameters=keys)
    in_query = [each for each in described.get("parameters", ()) if each["in"] == "query"]
    needed = {p["name"]: p["schema"].get("enum", "x")[0] for p in in_query if p.get("required")}
    for parameter in in_query:
        for value in awkward_in_address(parameter["schema"]):
            target.send(case, params=needed | {parameter["name"]: value})
    for name in keys:
        for value in ("9" * 18, "x" * 60_000):
            target.send(operation.Case(path_parameters=keys | {name: value}))
    body = described.get("requestBody", {}).get("content", {}).get("application/json", {})
    name = body.get("schema", {}).get("$ref", "").rpartition("/")[2]
    shape = operation.schema.raw_schema["components"]["schemas"].get(name, {})
    required = {field: shape["properties"][field] for field in shape.get("required", ())}
    guess = {field: REAL.get(field, of.get("enum", "x")[0]) for field, of in required.items()}
    good = first.body if first else guess
    for field, of_field in shape.get("properties", {}).items():
        for value in awkward(of_field):
            target.send(case, data=json.dumps(good | {field: value}))


def every_calculator(target, operation):
    """The schema does not describe their inputs, so each starts from its worked example."""
    for name, calculator in CALCULATORS.items():
        for body in with_one_awkward_part(dict(calculator.example)):
            target.send(operation.Case(path_parameters={"name": name}), data=json.dumps(body))


@pytest.mark.one_database
def test_no_request_gives_a_server_error(world, urls, no_way_out, schema, caplog):  # noqa: F811
    from hypothesis.errors import Unsatisfiable
    from schemathesis import GenerationMode
    from schemathesis.core.control import SkipTest

    caplog.set_level("CRITICAL", "django.request")  # The faults are listed below, once each.
    if DEEP:
        add_reports(world)
    # The engineer owns the fixture's drafts, filters and token, but cannot check their own work.
    user = accounts.edit_user(world.root, world.engineer, 1, is_admin=True)
    world.project.memberships.filter(user=user).update(roles=["engineer", "sma", "admin"])
    target = Target([user, world.sma], urls, READ_BACK if DEEP else ())
    operations = [found.ok() for found in schema.get_all_operations()]
    operations = [each for each in operations if re.search(ONLY, each.label)]
    if not DEEP:
        operations = random.Random(SEED).sample(operations, min(SAMPLE, len(operations)))
    for operation in operations:
        accepted = generate(target, operation, GenerationMode.POSITIVE)
        with suppress(SkipTest, Unsatisfiable):  # It may take nothing that could be wrong.
            generate(target, operation, GenerationMode.NEGATIVE)
        if DEEP:
            one_awkward_value_at_a_time(target, operation, accepted)
            if operation.path == "/api/v1/calculators/{name}/":
                every_calculator(target, operation)
    print(f"\nSeed {SEED}: {target.statuses.total():,} requests, {sorted(target.statuses.items())}")
    print(f"{len(target.reached)} of {len(operations)} operations succeeded at least once.")
    print(*(f"Never: {o.label}" for o in operations if o.label not in target.reached), sep="\n")
    assert not target.faults, "\n\n".join(f"{k}\n{v}" for k, v in target.faults.items())
    assert len(target.reached) > len(operations) / 2, "The requests no longer reach real records."
