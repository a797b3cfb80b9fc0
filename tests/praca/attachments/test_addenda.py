import pytest
from django.core.files.base import ContentFile
from django.core.files.uploadedfile import SimpleUploadedFile

from praca.attachments import services
from praca.audit.verify import findings
from praca.common.errors import Forbidden, Refused
from praca.printing.report import report_pdf
from praca.problems import services as problems
from praca.problems.choices import Signing
from praca.problems.markdown import photos_for
from praca.problems.sections import signed_content
from tests.praca.attachments.files import photo
from tests.praca.printing.reading import Printed
from tests.world import api, browser, fresh, proof, version


def add(user, problem, content=b"abc", name="later.txt"):
    file = ContentFile(content, name)
    return services.attach(user, problem, version(problem), file, addendum=True)


@pytest.mark.parametrize("state", ["review", "approval", "closed"])
def test_it_is_shown_as_added_later_and_is_never_signed(world, state):
    problem = world.advance(world.file(), state)
    before = signed_content(problem, Signing.CLOSURE)
    row = add(world.member("reporter", "reporter"), problem)
    assert signed_content(fresh(problem), Signing.CLOSURE) == before
    assert "added later, not signed" in browser(world.viewer).get(problem.get_absolute_url()).text
    assert "Addendum: added later, and not signed" in Printed(report_pdf(problem))
    assert findings() == []
    problem = world.advance(world.reject(problem), "closed")
    assert "attachments" not in signed_content(problem, Signing.CLOSURE)
    with pytest.raises(Forbidden):
        services.strike_attachment(world.project_manager, row, version(problem), "Not mine.")
    services.strike_attachment(world.sma, row, version(problem), "Wrong report.")
    assert fresh(problem).state == "closed" and findings() == []


def test_it_does_not_interrupt_a_signer(world):
    problem = world.in_review()
    add(world.engineer, problem)
    assert problems.sign(world.sma, problem, problem.version, proof(world.sma)).signatures.count()


@pytest.mark.parametrize("state", ["analysis", "action", "void"])
def test_a_report_that_takes_signed_files_or_none_takes_no_addendum(world, state):
    with pytest.raises(Refused):
        add(world.engineer, world.advance(world.file(), state))


def test_it_cannot_put_a_picture_into_a_signed_text(world):
    evidence = {"evidence": "![Seal](seal.jpg)", "markdown": ["evidence"]}
    problem = world.advance(world.file(), "closed", **evidence)
    add(world.engineer, problem, photo(), "seal.jpg")
    problem = fresh(problem)
    assert photos_for(problem, problem) == photos_for(problem, problem.verification) == {}


def test_the_api_takes_one_only_when_told_that_it_is_one(world):
    problem = world.advance(world.file(), "closed")
    url, client = f"/api/v1{problem.get_absolute_url()}attachments/", api(world.engineer)

    def send(**more):
        body = {"file": SimpleUploadedFile("a.txt", b"abc"), **more}
        return client.post(url, body, "multipart", HTTP_IF_MATCH=f'"{version(problem)}"')

    assert (send().status_code, "as an addendum" in send().json()["detail"]) == (409, True)
    assert send(addendum="true").json()["part"] == "addendum"
