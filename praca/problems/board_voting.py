"""Who can vote on a report before the board, and which decisions they can sign."""

from collections.abc import Collection

from praca.accounts.models import User
from praca.common.errors import Forbidden, Refused, permitted
from praca.problems.models import AgendaItem, Ruling, Vote
from praca.projects.roles import (
    SIGNERS,
    Role,
    Roles,
    apart_from,
    lent_roles,
    own_roles,
    stands_in_for,
)

DECISIONS = (Ruling.APPROVED, Ruling.REJECTED)


class Hearing:
    """One person's part in the hearing of one report. A stand-in takes the absent member's seat."""

    def __init__(self, item: AgendaItem, user: User, held: Roles, authors: Collection[int]) -> None:
        self.item, self.user, self.held, self.authors = item, user, held, authors
        self.members = item.meeting.member_ids
        self.seated = user.pk in self.members
        self.votes = {vote.voter_id: vote for vote in item.votes.all()}
        self.own_vote = item.vote_cast_by(user)

    def voter(self) -> int:
        """The id of the member whose vote this person casts; raises the reason if there is none."""
        if self.seated:
            if not apart_from(self.held, self.members) & SIGNERS:
                raise Refused("The person you stand in for has a seat, so the vote is theirs.")
            return self.user.pk
        # S&MA's seat first, since the decision needs its vote.
        lent = sorted(lent_roles(self.held), key=lambda pair: pair[0] != Role.SMA)
        seats = self._require_seats([absent for _, absent in lent])
        if self.own_vote:
            seats = [seat for seat in seats if seat == self.own_vote.voter_id]
        else:
            seats = [seat for seat in seats if seat not in self.votes]
        if not seats:
            raise Refused("A member has one vote and a stand-in casts only one. That is cast.")
        return seats[0]

    def _require_seats(self, people: list[int]) -> list[int]:
        if seats := [pk for pk in people if pk in self.members]:
            return seats
        raise Forbidden(f"You are not a member of board meeting {self.item.meeting.number}.")

    @property
    def has_majority(self) -> bool:
        return self._count(Vote.Choice.FOR) * 2 > len(self.members)

    def _count(self, choice: str) -> int:
        return sum(vote.choice == choice for vote in self.votes.values())

    @property
    def decisions(self) -> list[Ruling]:
        """Those that the votes so far let this person sign, from the meeting's date."""
        return [decision for decision in DECISIONS if permitted(self.signs_for, decision)]

    def require_decidable(self) -> None:
        """Raise unless this person can sign one decision or the other today."""
        self._represented()
        if (meeting := self.item.meeting).upcoming:
            raise Refused(f"The meeting is set for {meeting.date}. Correct its date first.")
        reasons = []
        for decision in DECISIONS:
            try:
                self.signs_for(decision)
            except Refused as refusal:
                reasons.append(str(refusal))
        if len(reasons) == len(DECISIONS):
            raise Refused(" ".join(dict.fromkeys(reasons)))

    def signs_for(self, decision: str) -> int | None:
        """The id of the absent person in whose place this one would sign; None for their own.

        Raises the reason if they cannot sign this decision.
        """
        people = self._represented()
        self._require_votes(decision)
        people = [pk for pk in people if not self._overrules(pk, decision)]
        if not people:
            raise Refused("The person you stand in for voted otherwise, so you cannot sign this.")
        if decision == Ruling.APPROVED:
            people = [pk for pk in people if self._voted_for(self.user.pk if self.seated else pk)]
            if not people or (self.own_vote and self.own_vote.choice != Vote.Choice.FOR):
                raise Refused("An approval is signed by an S&MA member who voted for it.")
        return None if people[0] == self.user.pk else people[0]

    def _represented(self) -> list[int]:
        """The ids of the people whose S&MA role this person can use at this meeting."""
        if self.seated and Role.SMA in own_roles(self.held):
            return [self.user.pk]
        absent = [pk for pk in stands_in_for(self.held, Role.SMA) if pk not in self.authors]
        return absent if self.seated else self._require_seats(absent)

    def _require_votes(self, decision: str) -> None:
        members = len(self.members)
        if decision == Ruling.REJECTED:
            if not self._count(Vote.Choice.AGAINST):
                raise Refused("No member has voted against it.")
        elif not self.has_majority:
            raise Refused(
                f"Approval needs {members // 2 + 1} of the {members} members to vote for it, "
                f"and it has {self._count(Vote.Choice.FOR)}."
            )

    def _overrules(self, absent: int, decision: str) -> bool:
        vote = self.votes.get(absent)
        if vote is None or vote.cast_by_id == self.user.pk:
            return False
        if decision == Ruling.APPROVED:
            return vote.choice != Vote.Choice.FOR
        # Once approval is out of reach, a rejection only records what the board decided.
        withheld = len(self.votes) - self._count(Vote.Choice.FOR)
        return vote.choice != Vote.Choice.AGAINST and withheld * 2 < len(self.members)

    def _voted_for(self, member: int) -> bool:
        return member in self.votes and self.votes[member].choice == Vote.Choice.FOR
