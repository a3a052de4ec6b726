"""A real Relweb on loopback: its own processes, data folder and port."""

import json
import os
import re
import signal
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing, suppress
from functools import cache
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import psutil
import psycopg

from tests import ROOT
from tests.services import free_port, wait_for

RELWEB = [sys.executable, "-P", "-m", "relweb"]
BOUNDARY = "relweb-test-boundary"
MAKE_TOKEN = """
from relweb.core.accounts.tokens import issue_token
from relweb.core.models import User
user = User.objects.create_user("robot", password="correct horse", is_planner=True, is_admin=True)
print(issue_token(user, "tests"))
"""


@cache
def empty_database():
    """The bytes of a migrated SQLite database, which take seconds to make."""
    with tempfile.TemporaryDirectory() as folder:
        site = Installation(Path(folder))
        site.run("manage", "migrate")
        site.sql("PRAGMA wal_checkpoint(TRUNCATE)")
        return (site.folder / "data" / "relweb.sqlite3").read_bytes()


class Installation:
    def __init__(self, folder, program=RELWEB, **variables):
        self.folder, self.program, self.port = folder, program, free_port()
        self.address = f"http://127.0.0.1:{self.port}"
        inherited = {
            k: v
            for k, v in os.environ.items()
            if not re.match("DJANGO_|DATABASE_URL|PYTHONPATH", k)
        }
        path = {"PYTHONPATH": str(ROOT)} if program is RELWEB else {}
        self.environment = {
            **inherited,
            **path,
            "RELWEB_DATA_DIR": str(folder / "data"),
            **variables,
        }
        folder.mkdir(exist_ok=True)
        self.log = folder / "log"
        self.log.touch()
        self.processes, self.token = {}, None

    def migrated(self, within="."):
        """Start from an empty database that is already migrated."""
        if "DATABASE_URL" not in self.environment:
            data = self.folder / "data" / within
            data.mkdir(parents=True)
            (data / "relweb.sqlite3").write_bytes(empty_database())
        return self

    def run(self, *words, status=0, stdin=None):
        done = subprocess.run(
            [*self.program, *map(str, words)],
            env=self.environment,
            cwd=self.folder,
            stdin=stdin,
            capture_output=True,
            text=True,
        )
        assert done.returncode == status, done.stderr
        return done.stderr if status else done.stdout

    def start(self, name, *words):
        with self.log.open("a") as log:
            self.processes[name] = subprocess.Popen(
                [*self.program, *map(str, words)],
                env=self.environment,
                cwd=self.folder,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def serve(self, command="serve"):
        starts = self.log.read_text().count("Ctrl-C")
        self.start("serve", command, "--port", self.port)
        wait_for(
            lambda: self.log.read_text().count("Ctrl-C") > starts or self._died(), "the server"
        )
        self.passwords = dict(re.findall(r"^  (\w+) +(\w+)$", self.log.read_text(), re.MULTILINE))
        return self

    def family(self):
        """Every process that this installation has started, directly or not."""
        found = []
        for process in self.processes.values():
            with suppress(psutil.NoSuchProcess):
                found += [psutil.Process(process.pid), *psutil.Process(process.pid).children(True)]
        return found

    def kill(self, word):
        """SIGKILL those of its processes whose command line holds a word."""
        victims = []
        for process in self.family():
            with suppress(psutil.NoSuchProcess):
                if word in " ".join(process.cmdline()):
                    victims.append(process)
        assert victims
        for process in victims:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        wait_for(lambda: not any(map(_alive, victims)), "them to end")

    def stop(self):
        family = self.family()
        for process in self.processes.values():
            process.send_signal(signal.SIGINT)
        for process in self.processes.values():
            with suppress(subprocess.TimeoutExpired):
                process.wait(10)
        left = [process for process in psutil.wait_procs(family, 2)[1] if _alive(process)]
        for process in left:
            process.kill()
        self.processes = {}
        return left

    def python(self, code):
        return self.run("manage", "shell", "-v", "0", "-c", code).strip()

    def make_token(self):
        self.token = self.python(MAKE_TOKEN)

    def sql(self, statement):
        if url := self.environment.get("DATABASE_URL"):
            with psycopg.connect(url) as connection:
                return connection.execute(statement).fetchall()
        with closing(
            sqlite3.connect(self.folder / "data" / "relweb.sqlite3", timeout=60)
        ) as connection:
            return connection.execute(statement).fetchall()

    def fetch(self, path, body=None, seconds=60):
        headers = {
            "Authorization": f"Bearer {self.token}",
            "Content-Type": f"multipart/form-data; boundary={BOUNDARY}",
        }
        try:
            response = build_opener(ProxyHandler({})).open(
                Request(self.address + path, body, headers), timeout=seconds
            )
        except HTTPError as error:
            response = error
        with response:
            return response.status, response.read()

    def api(self, path, body=None):
        return json.loads(self.fetch(f"/api/v1/{path}", body)[1])

    def upload(self, text):
        return self.api("imports", form_data(text))

    def _died(self):
        assert self.processes["serve"].poll() is None, self.log.read_text()


def form_data(text):
    disposition = 'Content-Disposition: form-data; name="file"; filename="log.csv"'
    return f"--{BOUNDARY}\r\n{disposition}\r\n\r\n{text}\r\n--{BOUNDARY}--\r\n".encode()


def _alive(process):
    try:
        # A process shows as a zombie once its first thread ends, while others still hold its port.
        return process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1
    except psutil.NoSuchProcess:
        return False
