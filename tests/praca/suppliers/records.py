import datetime
from contextlib import closing

from django.utils import timezone

from praca.attachments.incoming import Incoming
from praca.hardware.services import add_lot
from praca.problems import services as problems
from praca.problems.models import DefectivePart
from praca.suppliers.models import Answer
from praca.suppliers.services import answers, requests, suppliers
from tests.praca.guests.records import guest
from tests.world import fresh, proof, version

STEPS = {name: f"Our {name}." for name in Answer.STEPS}


def in_days(count):
    return timezone.localdate() + datetime.timedelta(days=count)


def supplier(world, name="Acme Seals", **values):
    return suppliers.add_supplier(world.engineer, world.project, name=name, **values)


def with_part(world, spelled, **report):
    problem = world.file(**report)
    row = {"name": "Seal", "supplier": spelled}
    problems.add_row(world.engineer, problem, version(problem), DefectivePart, **row)
    return problem


def ask(world, problem, to, **values):
    defaults = {"asked": "Find why the seal was cut.", "answer_due": in_days(30), "share": True}
    return requests.raise_request(world.engineer, problem, supplier=to, **defaults | values)


def answer(user, request, send="answer", **values):
    return answers.write_answer(user, request, version(request), send, **STEPS | values)


def attach(user, request, content=b"40 bar", name="test.txt", caption=""):
    with closing(Incoming(name)) as file:
        file.write(content)
        file.finish()
        return answers.attach_evidence(user, request, [file], caption)[0]


def send_back(world, request, reason="D4 stops at the symptom."):
    return requests.send_back(world.sma, request, version(request), reason, in_days(14))


def accept(world, request, user=None):
    user = user or world.sma
    return requests.accept(user, request, version(request), proof(user))


def add(world, text):
    project, writer = world.project, guest(world, "vendor")
    add_lot(world.engineer, project, item=project.root_item, code="SUPPLIED", supplier=text)
    named = dict.fromkeys(("name", "code", "contact"), text)
    acme = supplier(world, guests=[writer], spellings=[text], **named)
    problem, words = project.problems.get(number="LV-0001"), dict.fromkeys(Answer.STEPS, text)
    accepted = ask(world, problem, acme, asked=text)
    attach(writer, accepted, name=text, caption=text)
    accept(world, answer(writer, accepted, **words))
    request = ask(world, problem, acme, asked=text, containment_due=in_days(2))
    send_back(world, answer(writer, request, **words), text)
    file = attach(world.engineer, request, name=text, caption=text)
    return {
        "suppliers": acme,
        "spellings": acme.spellings.get(),
        "supplier-requests": fresh(request),
        "supplier-files": file,
    }
