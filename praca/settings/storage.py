from praca import environment as env
from praca.settings.base import PRACA_DEMO, PRACA_HOME
from praca.settings.bucket import read_bucket

ATTACHMENTS = PRACA_HOME / "attachments"
#: PRACA_ATTACHMENT_MB: The largest attachment, in megabytes of 1,048,576 bytes.
LARGEST_ATTACHMENT = env.whole("PRACA_ATTACHMENT_MB", default=200, most=4000) * 2**20
#: PRACA_S3_BUCKET: The bucket for attachments. It must exist. Needs the `s3` extra and both keys.
#:   Default: None: files stay in the data folder. See docs/operations/storage.md#on-s3
#: PRACA_S3_ENDPOINT: A compatible store's address, such as `https://s3.example.org:9000`. Default:
#:   Amazon's.
#: PRACA_S3_REGION: The bucket's region. Default: `us-east-1`, or a FIPS endpoint's own.
#: PRACA_S3_ADDRESSING: `path` is `HOST/BUCKET`, and `virtual` is `BUCKET.HOST`. `auto` is `virtual`
#:   for Amazon's default and FIPS endpoints, and `path` for any other.
#: PRACA_S3_PREFIX: A folder in the bucket, such as `praca/live`. Give each site its own.
#: PRACA_S3_ACCESS_KEY: The key's id. The machine's own AWS keys are never used.
#: PRACA_S3_SECRET_KEY: The key's secret.
#: PRACA_S3_TIMEOUT: Seconds to wait for each answer of the store, which is asked twice.
# The demo's files must not land among a real site's.
ATTACHMENT_BUCKET = None if PRACA_DEMO else read_bucket()
