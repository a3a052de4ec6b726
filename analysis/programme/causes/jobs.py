from relweb.core.jobs.registry import HANDLERS

SCREEN = "screen_factors"

HANDLERS[SCREEN] = "analysis.programme.causes.services.run"
