from praca.common import features


class GuestsConfig(features.FeatureConfig):
    name = "praca.guests"
    journalled = {
        "guests.commentfile": "comment__problem__project",
        "guests.commentreader": "comment__problem__project",
        "guests.share": "problem__project",
        "guests.sharedcomment": "problem__project",
        "guests.sharedfile": "share__problem__project",
    }
    unjournalled = {"guests.guestnotice": "A copy of what the journal holds"}
    stored_files = {"guests.commentfile": ("sha256",)}
    transfer_tables = "praca.guests.transfer"
    guest_views = {
        "home": "praca.guests.views.reading.home",
        "problem": "praca.guests.views.reading.report",
    }

    def ready(self) -> None:
        from praca.accounts.authentication import token_accepted
        from praca.guests import gate, services, tasks  # noqa: F401
        from praca.projects.signals import guest_left

        token_accepted.connect(gate.check_token)
        guest_left.connect(services.end_shares_of_former_guest)
