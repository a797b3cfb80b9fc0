"""What a reader must not miss stands at the top of the report, and of its signing page."""

from praca.problems import services
from tests.world import browser


def top(world, problem, page=""):
    text = browser(world.sma).get(problem.get_absolute_url() + page).text
    return text[: text.index('id="B"')]


def test_a_rejection_shows_until_the_report_is_resent_and_then_only_to_its_signers(world):
    problem = world.reject(world.in_review())
    assert "Look again." in top(world, problem)
    world.advance(problem, "review")
    assert "Look again." not in top(world, problem)
    signing = top(world, problem, "sign/")
    assert "Look again." in signing and "Rejected" not in signing
    world.advance(problem, "action")
    assert "Look again." not in top(world, problem)


def test_a_reopening_shows_until_the_report_is_closed_again(world):
    problem = world.reject(world.advance(world.file(), "closed"), "action")
    assert "Reopened" in top(world, world.advance(problem, "approval"))
    assert "Reopened" not in top(world, world.advance(problem, "closed"))


def test_a_dissent_shows_until_it_is_answered(world):
    problem = world.advance(world.file(), "closed")
    dissent = services.record_dissent(world.viewer, problem, "No.")
    assert "is unanswered" in top(world, problem)
    services.answer_dissent(world.sma, dissent, "Yes.")
    assert "is unanswered" not in top(world, problem)


def test_a_mistyped_filter_is_named(world):
    page = browser(world.viewer)
    assert "ignored: stat." in page.get("/projects/LV/problems/?stat=open").text
    assert "ignored" not in page.get("/problems/?state=open&page=1&ordering=title").text
