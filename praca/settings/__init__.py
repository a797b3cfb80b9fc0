"""Settings come from the environment.

Describe each variable where it is read, in a comment of the form
`#: NAME: Meaning. Default: Words. See PAGE`, where the last two parts are optional.
`make docs` writes docs/reference/settings.md from these, and from the readers' defaults and limits.
"""

from praca.settings.api import *  # noqa: F403
from praca.settings.base import *  # noqa: F403
from praca.settings.jobs import *  # noqa: F403
from praca.settings.logs import *  # noqa: F403
from praca.settings.mail import *  # noqa: F403
from praca.settings.security import *  # noqa: F403
from praca.settings.storage import *  # noqa: F403
from praca.settings.web import *  # noqa: F403
