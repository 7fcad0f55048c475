"""Giving a new file the owner and the permissions of the one that it replaces."""

import os
import stat
import sys
from contextlib import suppress
from pathlib import Path

_ACCESS_LIST = "system.posix_acl_access"  # the extended attribute in which Linux keeps it
_UNCHANGED = -1


def copy_permissions(old: Path, new: int) -> None:
    """As far as the user and the file system allow. `new` is the descriptor of a file that only its owner can read."""
    if sys.platform == "win32":
        return  # there a new file takes its folder's access list
    status = old.stat()
    mode = stat.S_IMODE(status.st_mode)
    access_list = _access_list(old)
    with suppress(OSError):
        os.fchown(new, _UNCHANGED, status.st_gid)
    if os.fstat(new).st_gid != status.st_gid:
        mode = mode & stat.S_IRWXU if access_list else _for_another_group(mode)
        access_list = None
    with suppress(OSError):
        _set_access_list(new, access_list)
        os.fchmod(new, mode)
    with suppress(OSError):
        os.fchown(new, status.st_uid, _UNCHANGED)


def _for_another_group(mode: int) -> int:
    """People move between "group" and "others", so each keeps only what both had."""
    shared = (mode >> 3) & mode & stat.S_IRWXO
    return (mode & stat.S_IRWXU) | (shared << 3) | shared


def _access_list(path: Path) -> bytes | None:
    if sys.platform == "linux":
        with suppress(OSError):
            return os.getxattr(path, _ACCESS_LIST)
    return None


def _set_access_list(descriptor: int, access_list: bytes | None) -> None:
    """With none, the one that the file has from its folder is taken off."""
    if sys.platform != "linux":
        return
    if access_list:
        os.setxattr(descriptor, _ACCESS_LIST, access_list)
    else:
        with suppress(OSError):
            os.removexattr(descriptor, _ACCESS_LIST)
