from praca.lessons.models import STEP, Lesson
from praca.projects.signed_records import BY_SMA, Needs, SignedRecordKind


class SignedLessons(SignedRecordKind[Lesson]):
    label = "lessons.lesson"
    related = ("project", "problem", "item_rows__item", "code_rows__code")

    def needs(self, record: Lesson) -> Needs:
        return {STEP: BY_SMA} if record.is_published else {}
