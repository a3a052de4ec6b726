"""A team installation: the compose file's own commands, on real PostgreSQL and Redis."""

import shutil

import pytest
import yaml

from tests import ROOT, services

from .installation import Installation

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
OURS = [name for name, service in COMPOSE.items() if "build" in service]


def need_postgres():
    if not services.postgres_folder():
        pytest.skip("No PostgreSQL server programs, so the team tests are skipped")


class Team(Installation):
    def __init__(self, folder, **variables):
        need_postgres()
        if not shutil.which("redis-server"):
            pytest.skip("No redis-server, so the team tests are skipped")
        self.postgres, self.redis = services.Postgres(), services.Redis(COMPOSE["redis"]["command"])
        urls = {"DATABASE_URL": self.postgres.create("relweb"), "REDIS_URL": self.redis.url}
        super().__init__(folder, RELWEB_LOG_LEVEL="INFO", **urls, **variables)

    def on_loopback(self, words):
        assert words[0] == "relweb"
        return [
            word.replace("0.0.0.0", "127.0.0.1").replace("8000", str(self.port))
            for word in words[1:]
        ]

    def serve(self):
        """Start what is not running, as `restart: unless-stopped` would."""
        for name in OURS:
            if name not in self.processes or self.processes[name].poll() is not None:
                self.start(name, *self.on_loopback(COMPOSE[name]["command"]))
        services.wait_for(self._answers, "the web server")
        return self

    def _answers(self):
        """An open port is not enough, as a server that was just killed may still hold it."""
        try:
            return self.fetch("/health/")
        except OSError:
            return None

    def stop(self):
        left = super().stop()
        self.redis.close()
        self.postgres.close()
        return left
