"""Two people act on the same version of a record at the same moment, each way round."""

from functools import partial
from itertools import permutations

import pytest
from django.core.files.base import ContentFile

from praca.attachments.services import attach
from praca.audit.verify import findings
from praca.common.errors import Forbidden, Refused, Stale
from praca.journal.models import Entry
from praca.problems import services
from praca.problems.models import Problem
from tests.racing import race
from tests.world import day, fresh, proof, version

# Emptying the tables after a test takes longer than a race, so each test runs both orders.
pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture(autouse=True)
def verified_afterwards(world):
    yield
    assert findings() == []


def signing(user, problem):
    return partial(services.sign, user, problem, version(problem), proof(user))


def verifying(world, problem):
    values = {"date": day(1), "evidence": "Retested.", "effectiveness": 0.8}
    sma = world.sma
    return partial(services.verify, sma, problem, version(problem), proof(sma), **values)


def in_order(one, other, one_first):
    return race(one, other) if one_first else race(other, one)


def signers(record, step):
    return {each.signer for each in fresh(record).signatures.standing().filter(step=step)}


def times(problem, action):
    return Entry.objects.about(problem).filter(action=action).count()


def ready_to_verify(world, problem=None):
    problem = world.advance(problem or world.file(), "action")
    world.finish_actions(problem)
    return problem


def test_signing_against_editing(world):
    def rewrite(problem, seen):
        services.reject(world.sma, problem, seen, "analysis", "Look again.")
        world.edit(problem, root_cause="Something else.")
        return world.advance(problem, "review")

    for signs_first in (True, False):
        # A review, while the report is sent back, rewritten and sent in again.
        problem = world.in_review()
        rewriting = partial(rewrite, problem, version(problem))
        second = in_order(signing(world.sma, problem), rewriting, signs_first)
        assert signers(problem, "review") == set()
        assert fresh(problem).signatures.count() == signs_first
        assert isinstance(second, Problem if signs_first else Stale)

        # A verification, while more evidence is attached.
        problem = ready_to_verify(world)
        file = ContentFile(b"40 bar", "log.txt")
        attaching = partial(attach, world.engineer, problem, version(problem), file)
        loser = in_order(verifying(world, problem), attaching, signs_first)
        assert isinstance(loser, Refused if signs_first else Stale)
        assert fresh(problem).state == ("approval" if signs_first else "action")
        assert problem.attachments.count() == (not signs_first)

        # A waiver, which is open to editing until its first signature.
        waiver = world.waiver(world.advance(world.in_review(disposition="repair"), "action"))
        seen = version(waiver)
        sign = partial(services.sign_waiver, world.sma, waiver, seen, proof(world.sma))
        edit = partial(services.edit_waiver, world.engineer, waiver, seen, rationale="Changed.")
        assert isinstance(in_order(sign, edit, signs_first), Refused if signs_first else Stale)
        assert fresh(waiver).signatures.count() == signs_first
        assert fresh(waiver).rationale == ("Margin is 2." if signs_first else "Changed.")


def test_two_signers_at_once(world):
    colleague = world.member("colleague", "sma")
    for first, second in permutations([world.sma, colleague]):
        problem = world.in_review()
        assert isinstance(race(signing(first, problem), signing(second, problem)), Forbidden)
        assert (signers(problem, "review"), fresh(problem).state) == ({first}, "review")

    both = world.member("both", "engineer", "sma")
    for roles in permutations(["engineer", "sma"]):
        problem = world.in_review()
        loser = race(*(partial(signing(both, problem), role) for role in roles))
        assert "One person fills one slot" in str(loser)
        assert [each.role for each in fresh(problem).signatures] == [roles[0]]

    managers = [world.assurance_manager, world.project_manager]
    for step in (1, -1):
        problem = world.advance(world.file(), "approval")
        race(*[signing(user, problem) for user in (world.engineer, world.sma)][::step])
        assert signers(problem, "closure") == {world.engineer, world.sma}
        assert fresh(problem).state == "approval"

        # The last two: each began by seeing the other's slot open.
        assert race(*[signing(user, problem) for user in managers][::step]).state == "closed"
        assert len(signers(problem, "closure")) == 4 and times(problem, "report.closed") == 1


def test_verifying_against_voiding(world):
    colleague = world.member("colleague", "sma")
    for verifies_first in (True, False):
        campaign = world.campaign(f"C{verifies_first:d}")
        problem = ready_to_verify(world, world.run(campaign, "fail").problem)
        void = partial(services.void, colleague, problem, version(problem), proof(colleague), "No.")

        assert isinstance(in_order(verifying(world, problem), void, verifies_first), Stale)

        assert fresh(problem).state == ("approval" if verifies_first else "void")
        assert problem.verifications.count() == verifies_first
        assert times(problem, "report.voided") == (not verifies_first)
        assert world.reliability(campaign) == pytest.approx(0.45 if verifies_first else 0.5)


def test_the_board_s_decision_against_a_changed_vote(world):
    for decides_first in (True, False):
        problem = world.in_review(disposition="repair")
        for member in world.convene(problem).members:
            world.vote(problem, member)
        seen, sma = version(problem), world.sma
        decide = partial(services.decide_board, sma, problem, seen, proof(sma), "approved", "Fine.")
        turn = partial(services.vote, world.engineer, problem, seen, choice="against", comment="No")

        assert isinstance(
            in_order(decide, turn, decides_first), Refused if decides_first else Stale
        )

        item = fresh(problem).agenda_item
        assert item.pending != decides_first
        assert item.votes.filter(choice="against").count() == (not decides_first)
