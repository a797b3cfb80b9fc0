"""Links between projects, and the notice that a part has failed in another."""

from copy import copy

import pytest
from django.core.exceptions import ValidationError

from praca.audit.verify import findings
from praca.printing.report import report_pdf
from praca.problems import services
from praca.problems.models import DefectivePart
from praca.projects import services as projects
from tests.praca.printing.reading import Printed
from tests.praca.transfer.moving import exported, files_of, move
from tests.world import api, browser, version


@pytest.fixture
def there(world):
    """Project ZQX. The engineer is on both, and the outsider on this one alone."""
    other = copy(world)
    other.project = projects.create_project(world.root, "ZQX", name="Zebra")
    for user in (world.engineer, world.outsider):
        projects.set_roles(world.root, other.project, user, ["engineer"])
    return other


def everything_shown(user, problem):
    url, project = problem.get_absolute_url(), problem.project.get_absolute_url()
    pages = (url, f"{url}similar/", f"{project}history/", f"{project}export/problems.csv")
    routes = (url, f"{url}links/", f"{url}history/", f"{project}history/", "/notices/")
    answers = [*map(browser(user).get, pages), *(api(user).get(f"/api/v1{r}") for r in routes)]
    assert {each.status_code for each in answers} == {200}
    return b"".join(each.getvalue() for each in answers).decode()


def test_a_link_shows_nothing_of_a_report_that_the_reader_cannot_see(world, there):
    ours, theirs = world.file(title="Ourword"), there.file(title="Theirword")
    url, client = f"/api/v1{ours.get_absolute_url()}links/", api(world.engineer)
    assert client.post(url, {"kind": "caused_by", "target": "zqx-1"}).status_code == 201

    assert "Theirword" in browser(world.engineer).get(ours.get_absolute_url()).text
    (tie,) = client.get(f"/api/v1{theirs.get_absolute_url()}links/").json()["results"]
    assert (tie["target"], tie["project"], tie["outgoing"]) == ("LV-0001", "LV", False)
    shown = everything_shown(world.sma, ours)
    assert "Caused by a report in another project, which you cannot see" in shown
    shown += Printed(report_pdf(ours)).text + str(files_of(exported(world)))
    assert not any(word in shown for word in ("ZQX", "Theirword", "Zebra"))
    shown = everything_shown(world.outsider, theirs)
    assert not any(word in shown for word in ("LV-", "Ourword", "another project"))
    assert findings() == []
    assert "1 cross-project link" in move(world).said


def test_an_unseen_report_is_refused_in_the_words_for_one_that_does_not_exist(world, there):
    url = world.file().get_absolute_url()
    there.file()
    for post in (
        lambda body: api(world.sma).post(f"/api/v1{url}links/", body),
        lambda body: browser(world.sma).post(f"{url}link/", body),
    ):
        for number in ("ZQX-0001", "ZQX-0002"):
            answer = post({"kind": "related", "target": number})
            assert answer.status_code == 400 and f"LV has no report “{number}”." in answer.text
    assert browser(world.sma).get(f"{url}unlink/related/ZQX-0001/").status_code == 404


def test_it_is_made_once_moves_no_figure_and_can_be_removed(world, there):
    ours, theirs = world.file(), there.file()
    for kind in ("duplicate_of", "recurrence_of"):
        with pytest.raises(ValidationError, match="counts its own"):
            services.link(world.engineer, ours, kind, theirs)
    services.link(world.engineer, ours, "related", theirs)
    for one, other in ((ours, theirs), (theirs, ours)):
        with pytest.raises(ValidationError, match="has this link already"):
            services.link(world.engineer, one, "related", other)
    page = browser(world.engineer)
    page.post(f"{ours.get_absolute_url()}unlink/related/ZQX-0001/", {"reason": "Not alike."})
    assert "LV-0001" not in page.get(theirs.get_absolute_url()).text


def test_sma_on_both_projects_hears_once_that_a_shared_part_has_failed(world, there, told):
    both = world.member("both", "sma")
    projects.set_roles(world.root, there.project, both, ["viewer"])
    items = [
        projects.create_item(world.engineer, each.project, key="V", name="V", part_number=number)
        for each, number in ((world, "VL-100"), (there, "vl 100"))
    ]
    problem = there.file(item=items[1], kind="nonconformance")
    assert told().kinds == {}
    there.edit(problem, kind="failure")
    heard = told()
    # `sma` is not on the other project, so must not hear of its reports.
    assert heard.kinds == {"both": "same_part"}
    assert heard["both"].headline == "Part vl 100 failed in ZQX-0001, and LV has it too"

    def add_part(report, number):
        values = {"name": "Seal", "part_number": number}
        services.add_row(world.engineer, report, version(report), DefectivePart, **values)

    ours = world.file()
    for number in ("Unknown", "OR-7"):
        add_part(ours, number)
    for number in ("unknown", "OR-8"):
        add_part(problem, number)
    assert told().kinds == {}
    add_part(there.file(kind="failure"), "or7")
    assert told().kinds == {"both": "same_part"}
    there.run(there.campaign(item=items[1]), "fail")
    assert told().of("same_part") == {"both"}
