import io
import re

import pytest
import xlsxwriter
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from praca.accounts import services as accounts
from praca.accounts.models import User
from praca.common.models import Receipt
from praca.exchange.errors import Faults, TableError
from praca.journal.models import Entry
from praca.projects.add_people import add_people, plan_people
from praca.projects.people_list import file_as_text, read_people
from tests.world import PASSWORD, api, browser

PAGE, ROUTE = "/projects/LV/members/add-many/", "/api/v1/projects/LV/members/"
TEAM = """stress1, Stress Lead, stress@example.org, Project engineer
Test Lead <test@example.org>
ENGINEER,,, S&MA / assurance_manager
outsider
"""


def roles(world, name):
    return world.project.memberships.get(user__username=name).roles


def workbook(*rows):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return SimpleUploadedFile("team.xlsx", file.getvalue())


@pytest.mark.parametrize(
    ("text", "people"),
    [
        (
            "a\tLead, Test\ta@x.org\tsma, admin\r\n\r\nb",
            [(1, "a", "Lead, Test", "a@x.org", "sma, admin"), (3, "b", "", "", "")],
        ),
        ("a;Lead;;sma;admin", [(1, "a", "Lead", "", "sma, admin")]),
        ("a@x.org,,a@x.org", [(1, "a@x.org", "", "a@x.org", "")]),
        ("Role;Desk;E-mail\nsma;4;a@x.org", [(2, "", "", "a@x.org", "sma")]),
        (
            "Lead, Test <a@x.org>; b@x.org;",
            [(1, "", "Lead, Test", "a@x.org", ""), (1, "", "", "b@x.org", "")],
        ),
        (
            'b@x.org, "Lead, Test" <a@x.org>',
            [(1, "", "", "b@x.org", ""), (1, "", "Lead, Test", "a@x.org", "")],
        ),
    ],
)
def test_the_forms_of_a_list(text, people):
    faults = Faults()
    assert (read_people(text, faults), list(faults)) == (people, [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" \n", "names no one"),
        ("a\n" * 201, "at most 200"),
        ('a,"b', "not closed"),
        ("Email\n", "no rows"),
    ],
)
def test_a_list_that_cannot_be_read(text, cause):
    assert read_people(text, faults := Faults()) == []
    assert cause in str(faults.error())


@pytest.mark.parametrize("data", [b"a,Lead,a@x.org\nb,Second,b@x.org\n", b"PK\x03\x04", b""])
def test_a_file_without_a_header_is_refused(data):
    with pytest.raises(TableError):
        file_as_text(data)


def test_a_list_is_previewed_then_added_once(world):
    client, form = browser(world.root), {"text": TEAM, "roles": ["viewer"]}
    plan = client.post(PAGE, form).context["plan"]
    assert plan.summary == "New accounts: 2. New members: 3. Members with more roles: 1."
    assert not User.objects.filter(username="test").exists()
    form["fingerprint"] = plan.fingerprint
    assert client.post(PAGE, form | {"roles": ["admin"]}).status_code == 409
    first, entries = client.post(PAGE, form, follow=True), Entry.objects.count()
    again = client.post(PAGE, form, follow=True)
    links = [re.findall(r'value="(http\S+)"', page.text) for page in (first, again)]
    assert len(links[0]) == 2 and links[1] == links[0] and Entry.objects.count() == entries
    assert "Test Lead (test)" in Client().get(links[0][0]).text
    assert [roles(world, name) for name in ("stress1", "test", "engineer", "outsider")] == [
        ["engineer"],
        ["viewer"],
        ["engineer", "sma", "assurance_manager"],
        ["viewer"],
    ]


def test_every_fault_is_named_and_no_one_is_added(world):
    accounts.create_user(None, "lead", PASSWORD, full_name="Test Lead", email="lead@example.org")
    accounts.edit_user(world.root, world.outsider, 1, is_active=False)
    lines = [
        ("fine,,fine@example.org,sma", ()),
        ("two words,,no address,boss", ("user name", "email", 'no role "boss"')),
        ("FINE,,,sma", ("line 1 has the user name",)),
        ("twin,,Fine@example.org,sma", ("line 1 has the address",)),
        ("lead,Stress Lead,,sma", ("another name or address",)),
        ("lead,,lead@elsewhere.org,sma", ("another name or address",)),
        (",,sma@elsewhere.org,sma", ("another name or address",)),
        ("lead2,,lead@example.org,sma", ("is the address of Test Lead (lead)",)),
        ("outsider,,,sma", ("inactive",)),
        (",Only Named,,", ("needs a user name", "names no role")),
    ]
    entries = Entry.objects.count()
    with pytest.raises(ValidationError) as caught:
        add_people(world.root, world.project, "\n".join(line for line, _ in lines))
    wanted = [(n, cause) for n, (_, causes) in enumerate(lines, start=1) for cause in causes]
    for fault, (number, cause) in zip(caught.value.messages, wanted, strict=True):
        assert fault.startswith(f"Line {number}: ") and cause in fault
    assert Entry.objects.count() == entries


def test_a_project_administrator_adds_only_existing_accounts(world):
    (fault,) = plan_people(world.admin, world.project, "outsider\nnew", ["sma"]).faults
    assert fault == 'Line 2: "new" has no account. Only a site administrator can create one.'
    body = {"text": "outsider", "roles": ["sma"]}
    assert api(world.sma).post(f"{ROUTE}add-many/", body).status_code == 403
    assert api(world.admin).post(f"{ROUTE}add-many/", body).json()["invitations"] == []
    assert roles(world, "outsider") == ["sma"]


def test_a_workbook_keeps_its_line_numbers_and_can_be_mended_on_the_page(world):
    file = workbook(["Team"], ["Email", "Roles"], [], ["a@example.org", "sma\nboss"])
    page = browser(world.root).post(PAGE, {"file": file})
    assert page.status_code == 400 and "Line 4: there is no role" in page.text
    assert page.context["form"]["text"].value() == "\nEmail\tRoles\n\na@example.org\tsma, boss\n"


def test_the_api_reads_a_file_and_keeps_no_link(world):
    client, file = api(world.root), workbook(["User name", "Name"], ["new", "Test Lead"])
    read = client.post(f"{ROUTE}preview/", {"file": file, "roles": ["sma"]}, "multipart").json()
    person = {"line": 2, "username": "new", "full_name": "Test Lead", "is_new": True}
    assert (read["people"], read["faults"]) == ([person | {"held": [], "gained": ["sma"]}], [])
    body = {"text": read["text"], "roles": ["sma"], "fingerprint": read["fingerprint"]}
    added = client.post(f"{ROUTE}add-many/", body, HTTP_IDEMPOTENCY_KEY="k").json()
    assert Client().get(added["invitations"][0]["link"]).status_code == 200
    assert Receipt.objects.get().answer["data"]["invitations"] is None
