import random
import re
from html import unescape

import pytest
from django.core.exceptions import ValidationError

from praca.attachments.services import strike_attachment
from praca.common.errors import Forbidden
from praca.common.markdown import parse
from praca.printing import report
from praca.problems import sections, services
from praca.problems.long_text import LongTextWriter
from praca.problems.models import Problem
from praca.web.markdown import HtmlWriter
from tests.praca.attachments.files import attach, photo
from tests.praca.printing.reading import Printed
from tests.world import api, browser, day, fresh, version

TABLE = "| Run | Leak |\n|---|--:|\n| 7 | **40** scc/s |"


@pytest.fixture(autouse=True)
def store(settings, tmp_path):
    settings.PRACA_HOME, settings.ATTACHMENTS = tmp_path, tmp_path / "attachments"


def html(text):
    return HtmlWriter({}).write(parse(text))


def seen(markup):
    return unescape(re.sub("<[^>]+>", "", markup))


def shown(problem, name="description"):
    problem = fresh(problem)
    return LongTextWriter(problem).html(problem, name)


@pytest.mark.parametrize(
    "text",
    [
        "5*2*3",
        "a*(b+c)*d and 2**10**2 and 5*.2*.3 and 5%*2*3",
        "> 5 mm and <5 mm, ~5 to ~~10~~",
        r"\\server\_logs\*.csv",
        "P_in_max &amp; P_out, __init__ and _start_",
        '<b onclick="x()">bold</b><script>x()</script>',
        "[1]: the supplier's letter",
        "[a](javascript:x()) [b](/accounts/logout/) [c](data:text/html,x)",
        "![a](https://example.com/tracker.png)",
    ],
)
def test_an_engineers_signs_and_raw_html_stay_as_typed(text):
    drawn = html(text)
    assert seen(drawn) == text
    assert set(re.findall("</?([a-z]+)", drawn)) == {"p"}


def test_what_it_draws():
    assert html("**a** *b* `c`\nd") == "<p><strong>a</strong> <em>b</em> <code>c</code><br>d</p>"
    assert seen(html("3. three\n7. seven")) == "3. three7. seven"
    assert seen(html("- 5 V\n+ 5 V")) == "– 5 V+ 5 V"
    assert '<td class="right"><strong>40</strong> scc/s</td>' in html(TABLE)
    assert '<a href="https://example.com/?a=1&amp;b" ' in html("[x](https://example.com/?a=1&b)")


@pytest.mark.parametrize(
    "text",
    [TABLE + " 41 |", "*a " * 900 + "b* " * 900, "|a" * 21 + "\n" + "|-" * 21, "- " * 40 + "deep"],
    ids=["a cell too many", "nested emphasis", "too wide", "nested lists"],
)
def test_text_that_would_lose_something_or_is_too_intricate_is_shown_as_typed(text):
    assert parse(text) is None


def test_no_digit_is_ever_lost_or_moved():
    pieces = [*"*_`|-#[]()!<>\\~.+ \n0123456789", "\n\n", "\n|-|-|\n", "```", "**", "](x)"]
    draw = random.Random(1)
    for _ in range(1500):
        text = "".join(draw.choices(pieces, k=draw.randrange(25)))
        if parse(text) is not None:
            assert re.findall(r"\d", seen(html(text))) == re.findall(r"\d", text), text


def test_text_is_plain_unless_markdown_is_asked_for(world):
    body = {"title": "Leak", "description": "**a**", "date_identified": str(day(1))}
    client, route = api(world.engineer), "/api/v1/projects/LV/problems/"
    assert client.post(route, body).json()["markdown"] == []
    browser(world.engineer).post(
        "/projects/LV/problems/new/", body | {"item": world.project.root_item.pk}
    )
    asked = client.post(route, body | {"markdown": ["description"]})
    assert asked.json()["markdown"] == ["description"]
    page = browser(world.viewer)
    pages = [page.get(f"/projects/LV/problems/LV-000{n}/").text for n in (1, 2, 3)]
    assert ["<strong>a<" in each for each in pages] == [False, False, True]
    refused = client.post(route, body | {"markdown": ["title"]})
    assert refused.status_code == 400 and "“title”" in refused.json()["errors"]["markdown"][0]


def test_an_edit_changes_the_format_of_only_the_texts_that_it_changes(world):
    both = ["description", "measured"]
    problem = world.file(description="**a**", measured="**b**", markdown=both)
    assert world.edit(problem, title="Other", description="**a**").markdown == both
    assert world.edit(problem, description="**c**").markdown == ["measured"]
    assert world.edit(problem, analysis="*d*", markdown=["analysis"]).markdown == [
        "measured",
        "analysis",
    ]
    assert world.edit(problem, measured="**b**", markdown=[]).markdown == ["analysis"]
    with pytest.raises(ValidationError, match="“description” is not one"):
        world.edit(problem, markdown=["description"])


def test_the_form_never_ticks_the_box_for_old_text_that_would_change(world):
    problem = world.file(description="a *b* c", measured="7 sccm")
    page = browser(world.engineer).get(problem.get_absolute_url() + "edit-filing/").text
    ticked = re.findall(r'name="markdown" value="(\w+)" checked', page)
    assert ticked == ["measured", "specified", "containment"]


def test_the_format_is_signed_and_changing_it_is_writing(world):
    reporter = world.member("reporter", "reporter")
    problem = world.analyse(world.file(reporter), analysis="*a*")
    assert "markdown" not in sections.signed_content(fresh(problem), "review")
    with pytest.raises(Forbidden):
        world.edit(problem, reporter, analysis="*a*", markdown=["analysis"])
    other = world.member("other", "engineer")
    world.edit(problem, other, analysis="*a*", markdown=["analysis"])
    assert other in problem.authors.all()
    assert sections.signed_content(fresh(problem), "review")["markdown"] == ["analysis"]
    assert "markdown" not in sections.signed_content(fresh(problem), "not_relevant")


def test_numbers_of_reports_link_and_members_are_marked(world):
    problem = world.file(description="LV-0001, not LV-0002, XLV-0001 or LV-0001-A. *x*")
    assert re.findall("<a [^>]+>([^<]+)", shown(problem)) == ["LV-0001"]
    assert seen(shown(problem)) == problem.description
    services.add_comment(world.engineer, problem, "**@sma** see LV-0001 `LV-0001`", ["text"])
    page = browser(world.viewer).get(problem.get_absolute_url()).text
    assert re.search(
        r'<strong><b class="mention"[^>]+>@sma</b></strong> see <a [^>]+>LV-0001', page
    )
    assert "<code>LV-0001</code>" in page


def test_a_picture_is_a_file_of_the_report_and_a_later_one_changes_no_signed_text(world):
    problem = world.file(description="![a](a.jpg) ![b](b.jpg)", markdown=["description"])
    struck, first, _ = (attach(world.engineer, problem, photo(), "a.jpg") for _ in range(3))
    strike_attachment(world.engineer, struck, version(problem), "Wrong one.")
    world.advance(problem, "action")
    attach(world.engineer, problem, photo(), "b.jpg")
    assert re.findall(r"attachments/(\d+)/photo", shown(problem)) == [str(first.pk)]
    assert "![b](b.jpg)" in shown(problem)


def test_the_pdf_draws_it_and_leaves_plain_text_alone(world):
    text = f"# Head\n{TABLE}\n\n3. *a* `#b`\n   - [c](https://example.com)\n\n![d](a.jpg)\n```\n$e\n```"
    problem = world.file(description=text, measured="**raw**", markdown=["description"])
    attach(world.engineer, problem, photo(), "a.jpg")
    world.advance(problem, "approval", evidence="**Held** | |\n-|-\n", markdown=["evidence"])
    form = Printed(report.printed_report(world.viewer, world.project, problem.number).content)
    wanted = ("Head Run Leak 7 40 scc/s", "3. a #b", "c (https://example.com)", "$e", "**raw**")
    assert not form.lacks(*wanted, "Held")
    assert "**40" not in form and "**Held" not in form and "![d]" not in form


def test_a_preview_writes_nothing(world):
    page = browser(world.engineer).post(
        "/projects/LV/preview-text/", {"text": TABLE, "markdown": "text"}
    )
    assert "<table>" in page.text and not Problem.objects.exists()
