"""More routes for test_routes.py, a module for each area of the site.

A module has `ROUTES` and may have `POSTED_BY` and `LISTS`, all as in that file. Its
`arguments(people, part, text)` makes rows with the text in them, and gives each route's argument.
"""

import importlib
import pkgutil

AREAS = [
    importlib.import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)
]
