"""An app with jobs that misbehave, for the fault tests' workers."""
