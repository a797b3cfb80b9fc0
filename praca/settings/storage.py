from praca import environment as env
from praca.settings.base import PRACA_HOME

ATTACHMENTS = PRACA_HOME / "attachments"
LARGEST_ATTACHMENT = env.whole("PRACA_ATTACHMENT_MB", default=200, most=4000) * 2**20
