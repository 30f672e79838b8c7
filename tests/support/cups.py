"""A CUPS server of the test's own, on loopback, with one queue that prints to PDF."""

import os
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

BACKEND = Path("/usr/lib/cups/backend/cups-pdf")
DRIVER = "/usr/share/ppd/cups-pdf/CUPS-PDF_opt.ppd"
OUTPUT = Path("/var/spool/cups-pdf/ANONYMOUS")
"""Where the backend puts the jobs of a user that the system doesn't know."""


def is_available():
    return BACKEND.exists() and Path("/usr/sbin/cupsd").exists() and os.geteuid() == 0


def _until(is_true, seconds):
    deadline = time.monotonic() + seconds
    while not is_true():
        assert time.monotonic() < deadline, "CUPS took too long"
        time.sleep(0.1)


def _output():
    """With their times: a job overwrites a file of the same name left by an interrupted run."""
    return {(file.stat().st_mtime_ns, file) for file in OUTPUT.glob("*.pdf")}


class Queue:
    def __init__(self, port):
        self.environment = os.environ | {"CUPS_SERVER": f"127.0.0.1:{port}", "CUPS_USER": "zdroj-test"}
        self._known = _output()

    def ask(self, *command):
        environment = self.environment | {"LC_ALL": "C"}
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)

    def printed(self, seconds=120):
        """What has come out since it was last asked, once the queue is empty."""
        _until(lambda: not self.ask("lpstat", "-o").stdout, seconds)
        files = [file for _, file in sorted(_output() - self._known)]
        contents = [file.read_bytes() for file in files]
        for file in files:
            file.unlink()
        return contents


@contextmanager
def cups_queue(folder):
    """The filters run as another user, who must be able to reach `folder`."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    folder.chmod(0o755)
    for name in ("spool/tmp", "cache", "state"):
        (folder / name).mkdir(parents=True)
    (folder / "cupsd.conf").write_text(
        f"Listen 127.0.0.1:{port}\nBrowsing No\nWebInterface No\n"
        "<Policy default>\n<Limit All>\nOrder deny,allow\n</Limit>\n</Policy>\n"
    )
    places = {"ServerRoot": "", "RequestRoot": "spool", "CacheDir": "cache", "StateDir": "state"}
    places |= {"TempDir": "spool/tmp", "ErrorLog": "errors", "AccessLog": "access", "PageLog": "pages"}
    places["Printcap"] = "printcap"
    (folder / "files.conf").write_text("".join(f"{key} {folder / name}\n" for key, name in places.items()))
    command = ["/usr/sbin/cupsd", "-f", "-c", folder / "cupsd.conf", "-s", folder / "files.conf"]
    with subprocess.Popen(command) as server:
        try:
            queue = Queue(port)
            _until(lambda: "is running" in queue.ask("lpstat", "-r").stdout, 30)
            for options in (["-p", "Biuro", "-E", "-v", "cups-pdf:/", "-P", DRIVER], ["-d", "Biuro"]):
                done = queue.ask("/usr/sbin/lpadmin", *options)
                assert done.returncode == 0, done.stderr
            yield queue
        finally:
            server.terminate()
