"""When a part was in its parent."""

import datetime
from typing import NamedTuple

FOREVER = datetime.date.max


class Period(NamedTuple):
    start: datetime.date
    end: datetime.date = FOREVER  # The day of its removal.

    def __str__(self) -> str:
        return f"since {self.start}" if self.end == FOREVER else f"from {self.start} to {self.end}"

    def overlaps(self, other: "Period") -> bool:
        """A part may go elsewhere on the day of its removal."""
        return self.start < other.end and other.start < self.end

    def shared_with(self, other: "Period") -> "Period":
        """It ends before it starts if they have no day in common."""
        return Period(max(self.start, other.start), min(self.end, other.end))

    def touches(self, day: datetime.date) -> bool:
        """Whether it was there for any part of the day."""
        return self.start <= day <= self.end


ALWAYS = Period(datetime.date.min)
