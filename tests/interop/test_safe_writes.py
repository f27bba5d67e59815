"""Writes on file systems that refuse or fail, and what a replaced file keeps."""

import errno
import os
import shutil
import struct
import subprocess
import tempfile
from pathlib import Path

import pytest
import scipy.io

ACL = "system.posix_acl_access"
NOBODY = 65534
needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can be another user")


@pytest.fixture
def folder():
    """Holds in.mat and old.mat, where every user can reach them."""
    with tempfile.TemporaryDirectory() as name:
        os.chmod(name, 0o755)
        scipy.io.savemat(Path(name, "in.mat"), {"x": 1.5})
        scipy.io.savemat(Path(name, "old.mat"), {"old": 2.5})
        yield Path(name)


@pytest.fixture(scope="module")
def failing(tmp_path_factory):
    """The environment in which a call fails with an error number."""
    library = tmp_path_factory.mktemp("shim") / "failing.so"
    source = Path(__file__).with_name("failing_calls.c")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source], check=True)

    def environment(call, number):
        added = {"LD_PRELOAD": str(library), "FAILING_CALL": call, "FAILING_ERRNO": str(number)}
        return os.environ | added

    return environment


def names_in(path):
    return [name for name, _, _ in scipy.io.whosmat(path)]


def acl_denying_its_group():
    """The owner and one other user may read and write. The mask shows as the group's bits."""
    anyone = 0xFFFFFFFF
    entries = [(1, 6, anyone), (2, 6, 1234), (4, 0, anyone), (0x10, 6, anyone), (0x20, 0, anyone)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)


@pytest.mark.parametrize(
    ("command", "call", "number"),
    [
        ("convert in.mat new.mat", "close", errno.EDQUOT),
        ("convert in.mat old.mat -f", "close", errno.EIO),
        ("export in.mat -o new.csv", "close", errno.EDQUOT),
        ("convert in.mat old.mat -f", "fsync", errno.ENOSPC),
    ],
)
def test_a_late_error_fails_the_write(mat, folder, failing, command, call, number):
    done = mat(*command.split(), status=1, cwd=folder, env=failing(call, number))
    assert os.strerror(number) in done.stderr
    assert sorted(os.listdir(folder)) == ["in.mat", "old.mat"]
    assert names_in(folder / "old.mat") == ["old"]


def test_a_late_error_on_standard_output_is_reported(folder, failing):
    with (folder / "new.mat").open("wb") as out:
        command = [Path(os.environ["MAT"]).resolve(), "dump", folder / "in.mat"]
        done = subprocess.run(command, stdout=out, env=failing("close", errno.EDQUOT), check=False)
    assert done.returncode == 1


@pytest.mark.parametrize(
    ("call", "number"),
    [("fchmod", errno.EPERM), ("fsync", errno.ENOTSUP), ("fsync", errno.EINVAL)],
)
def test_a_call_that_is_not_offered_fails_no_write(mat, folder, failing, call, number):
    mat("convert", "in.mat", "old.mat", "-f", cwd=folder, env=failing(call, number))
    assert names_in(folder / "old.mat") == ["x"]


def test_a_replaced_file_keeps_its_acl_and_attributes(mat, folder):
    old = folder / "old.mat"
    os.setxattr(old, ACL, acl_denying_its_group())
    os.setxattr(old, "user.origin", b"rig 4")
    os.link(old, folder / "link.mat")
    mat("convert", folder / "in.mat", old, "-f")
    assert os.getxattr(old, ACL) == acl_denying_its_group()
    assert os.getxattr(old, "user.origin") == b"rig 4"
    assert (names_in(old), names_in(folder / "link.mat")) == (["x"], ["old"])


def test_a_replaced_file_gains_no_acl_from_its_folder(mat, folder):
    os.setxattr(folder, "system.posix_acl_default", acl_denying_its_group())
    mat("convert", "in.mat", "old.mat", "-f", cwd=folder)
    assert ACL not in os.listxattr(folder / "old.mat")


@needs_root
def test_a_replaced_file_keeps_its_owner(mat, folder):
    os.chown(folder / "old.mat", 1234, 5678)
    mat("convert", "in.mat", "old.mat", "-f", cwd=folder)
    status = (folder / "old.mat").stat()
    assert (status.st_uid, status.st_gid) == (1234, 5678)


@pytest.fixture
def as_nobody(folder):
    """Runs a copy of the command as a user with no rights."""
    binary = shutil.copy(os.environ["MAT"], folder / "mat")

    def run(*arguments):
        user = {"user": NOBODY, "group": NOBODY, "extra_groups": []}
        return subprocess.run(
            [binary, *arguments], cwd=folder, capture_output=True, text=True, check=False, **user
        )

    return run


@needs_root
def test_a_group_that_cannot_be_kept_passes_its_rights_to_no_other(folder, as_nobody):
    os.chown(folder, NOBODY, NOBODY)
    os.chown(folder / "old.mat", NOBODY, 5678)
    os.chmod(folder / "old.mat", 0o664)
    assert as_nobody("convert", "in.mat", "old.mat", "-f").returncode == 0
    assert (folder / "old.mat").stat().st_mode & 0o777 == 0o644


@needs_root
@pytest.mark.parametrize("arguments", [["new.mat"], ["old.mat"], ["old.mat", "-f"]])
def test_a_folder_that_is_not_writable_is_named(folder, as_nobody, arguments):
    os.chmod(folder / "old.mat", 0o666)
    done = as_nobody("convert", "in.mat", *arguments)
    assert done.returncode == 1
    assert f"the folder {folder}" in done.stderr and "--force" not in done.stderr


@pytest.mark.parametrize("way", ["/proc/self/cwd", "/proc/self/root/{folder}", "/dev/fd/{number}"])
def test_a_file_reached_through_proc_is_no_descriptor(mat, folder, way):
    number = os.open(folder, os.O_RDONLY)
    out = way.format(folder=folder, number=number) + "/old.mat"
    options = {"cwd": folder, "pass_fds": [number]}
    assert "--force" in mat("convert", "in.mat", out, status=1, **options).stderr
    assert names_in(folder / "old.mat") == ["old"]
    mat("convert", "in.mat", out, "--force", **options)
    assert names_in(folder / "old.mat") == ["x"]
    os.close(number)


@pytest.mark.parametrize("way", ["/proc/self/fd", "/dev/fd"])
def test_a_descriptor_is_written_to_in_place(mat, folder, way):
    with (folder / "out.csv").open("w+") as out:
        target = f"{way}/{out.fileno()}"
        mat("export", folder / "in.mat", "--to", "csv", "-o", target, pass_fds=[out.fileno()])
        assert out.read() == "1.5\n"
