"""Settings come from the environment; docs/reference/settings.md lists them."""

from praca.settings.api import *  # noqa: F403
from praca.settings.base import *  # noqa: F403
from praca.settings.jobs import *  # noqa: F403
from praca.settings.logs import *  # noqa: F403
from praca.settings.mail import *  # noqa: F403
from praca.settings.security import *  # noqa: F403
from praca.settings.storage import *  # noqa: F403
from praca.settings.web import *  # noqa: F403
