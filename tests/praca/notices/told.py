import pytest

from praca.notices.models import Notice


@pytest.fixture
def told(db):
    """Calling it gives the notices since the last call."""
    seen = set()

    def since_last_time():
        notices = list(Notice.objects.exclude(pk__in=seen).select_related("user"))
        seen.update(notice.pk for notice in notices)
        return Told(notices)

    return since_last_time


class Told:
    def __init__(self, notices):
        self.notices = notices

    def __getitem__(self, name):
        (notice,) = (each for each in self.notices if each.user.username == name)
        return notice

    @property
    def kinds(self):
        kinds = {notice.user.username: notice.kind for notice in self.notices}
        assert len(kinds) == len(self.notices), "someone was told twice"
        return kinds

    def of(self, kind):
        return {name for name, found in self.kinds.items() if found == kind}
