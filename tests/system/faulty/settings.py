from relweb.settings import *  # noqa: F403

INSTALLED_APPS = [*INSTALLED_APPS, "tests.system.faulty"]  # noqa: F405
