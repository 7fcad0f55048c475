import os
import stat
import struct
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from bianmu import UsageError
from bianmu.formats.saving import replacing

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="modes, owners and access lists as Linux has them")

NOBODY = 65534


def put(path):
    with replacing(path) as out:
        out.write(b"new")


def old_file(folder, mode):
    path = folder / "a.csv"
    path.write_bytes(b"old")
    path.chmod(mode)
    return path


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.fixture
def open_folder():
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o777)
        yield Path(name)


@contextmanager
def as_ordinary_user():
    """Root may write any file, and give it to anyone."""
    user = os.geteuid()
    os.seteuid(user or NOBODY)
    try:
        yield
    finally:
        os.seteuid(user)


def need_root():
    if os.geteuid():
        pytest.skip("only root can make another user's file")


@pytest.mark.parametrize("mode", [0o600, 0o640, 0o666, 0o200])
def test_the_mode_is_kept_and_the_partial_file_is_private(tmp_path, mode):
    path = old_file(tmp_path, mode)
    with replacing(path) as out:
        (partial,) = tmp_path.glob(".*.part")
        assert mode_of(partial) == mode & 0o600
        out.write(b"new")
    assert mode_of(path) == mode
    assert list(tmp_path.iterdir()) == [path]


def test_a_new_file_has_the_usual_mode(tmp_path):
    (tmp_path / "usual").touch()
    put(tmp_path / "new" / "a.csv")
    assert mode_of(tmp_path / "new" / "a.csv") == mode_of(tmp_path / "usual")


def test_the_owner_and_group_are_kept(tmp_path):
    need_root()
    path = old_file(tmp_path, 0o640)
    os.chown(path, 1234, 5678)
    put(path)
    assert (path.stat().st_uid, path.stat().st_gid, mode_of(path)) == (1234, 5678, 0o640)


def test_another_group_gains_nothing(open_folder):
    need_root()
    path = old_file(open_folder, 0o664)
    os.chown(path, NOBODY, 5678)
    with as_ordinary_user():
        put(path)
    assert mode_of(path) == 0o644


def test_an_access_list_is_kept_and_the_folders_is_not_taken(tmp_path):
    # The owner may read and write, user 1234 may read, and the group and others may do nothing.
    entries = [(0x01, 6, -1), (0x02, 4, 1234), (0x04, 0, -1), (0x10, 4, -1), (0x20, 0, -1)]
    access_list = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    path = old_file(tmp_path, 0o640)
    try:
        os.setxattr(tmp_path, "system.posix_acl_default", access_list)
    except OSError:
        pytest.skip("the file system has no access lists")
    put(path)
    assert "system.posix_acl_access" not in os.listxattr(path)
    os.setxattr(path, "system.posix_acl_access", access_list)
    put(path)
    assert os.getxattr(path, "system.posix_acl_access") == access_list


def test_a_read_only_file_is_refused(open_folder):
    path = old_file(open_folder, 0o444)
    with as_ordinary_user(), pytest.raises(UsageError, match="Permission denied"):
        put(path)
    assert path.read_bytes() == b"old"
    assert list(open_folder.iterdir()) == [path]


def test_a_links_target_is_replaced_from_within_its_own_folder(tmp_path, open_folder):
    target = old_file(open_folder, 0o640)
    link = tmp_path / "link.csv"
    link.symlink_to(target)
    with replacing(link) as out:
        assert list(tmp_path.iterdir()) == [link]
        out.write(b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), mode_of(target)) == (b"new", 0o640)


def test_a_failure_leaves_the_old_file(tmp_path):
    path = old_file(tmp_path, 0o600)
    with pytest.raises(KeyboardInterrupt), replacing(path):
        raise KeyboardInterrupt
    assert path.read_bytes() == b"old"
    assert list(tmp_path.iterdir()) == [path]
