"""The product's settings, on a data folder that lasts only as long as the test run."""

import atexit
import os
import shutil
import tempfile

from . import services

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["RELWEB_DATA_DIR"] = tempfile.mkdtemp(prefix="relweb-tests-")
atexit.register(shutil.rmtree, os.environ["RELWEB_DATA_DIR"], ignore_errors=True)
# A real installation's variables must never point the tests at its data.
for name in ("DATABASE_URL", "REDIS_URL", "RELWEB_URL"):
    os.environ.pop(name, None)
if os.environ.get("RELWEB_TEST_DATABASE") == "postgresql":
    server = services.Postgres()
    atexit.register(server.close)
    os.environ["DATABASE_URL"] = server.url("postgres")

from relweb.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Without this, each test's client would scan every static file again.
WHITENOISE_AUTOREFRESH = True
