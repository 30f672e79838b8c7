"""Telling a folder in which a database isn't safe."""

import re
import sys
from contextlib import suppress
from pathlib import Path

_SYNCED = re.compile(
    r"onedrive|dropbox|google ?drive|dysk google|mój dysk|my drive|icloud|nextcloud|owncloud", re.I
)
_NETWORK_SYSTEMS = ("nfs", "cifs", "smb", "fuse.sshfs", "fuse.gvfs", "davfs")
_REMOTE_DRIVE = 4


def is_synced(path: Path) -> bool:
    return any(_SYNCED.match(part) for part in path.resolve().parent.parts)


def is_on_network(path: Path, mounts: Path = Path("/proc/mounts")) -> bool:
    path = path.resolve()
    if sys.platform == "win32":
        import ctypes

        return (
            path.drive.startswith("\\\\")
            or ctypes.windll.kernel32.GetDriveTypeW(path.anchor) == _REMOTE_DRIVE
        )
    systems = {}
    with suppress(OSError):
        fields = [line.split() for line in mounts.read_text("utf-8", "replace").splitlines()]
        systems = {Path(each[1].replace("\\040", " ")): each[2] for each in fields}
    return next((systems[each] for each in path.parents if each in systems), "").startswith(_NETWORK_SYSTEMS)
