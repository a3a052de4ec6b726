"""The web server's entry point."""

import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "relweb.settings")
application = get_wsgi_application()
# Load the views now, so that the server's processes share them and no request waits for them.
get_resolver().check()
