"""Whether a folder is on a network share, where SQLite's write-ahead log cannot work."""

import os
import sys
from pathlib import Path

_NETWORK_SYSTEMS = ("nfs", "cifs", "smb", "9p", "afs", "ceph", "glusterfs", "vboxsf", "fuse.sshfs", "fuse.rclone")
_WINDOWS_DRIVE_REMOTE = 4


def is_on_share(folder: Path, mounts: Path = Path("/proc/mounts")) -> bool:
    """True where it cannot be told, since the rollback journal is safe everywhere."""
    folder = folder.resolve()
    if sys.platform == "win32":
        import ctypes

        return folder.drive.startswith("\\\\") or (
            ctypes.windll.kernel32.GetDriveTypeW(folder.anchor) == _WINDOWS_DRIVE_REMOTE
        )
    try:
        entries = [os.fsdecode(line).split() for line in mounts.read_bytes().splitlines()]
    except OSError:
        return True
    systems = {Path(place.replace("\\040", " ")): system for _, place, system, *_ in entries}
    nearest = next((systems[each] for each in (folder, *folder.parents) if each in systems), "")
    return nearest.startswith(_NETWORK_SYSTEMS)
