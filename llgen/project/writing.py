"""Replace a file so that every reader sees the old content or the new, whole."""

import glob
import os
import stat
import time
from contextlib import suppress
from pathlib import Path

_ABANDONED_AFTER = 600  # seconds; a living writer is done with its draft long before
_DRAFT_SUFFIX = ".llgen-draft"


def write_atomically(path: Path, text: str) -> None:
    """Write UTF-8 text to a draft beside `path`, then rename the draft into place.

    A symbolic link is followed, missing folders are made, and a file keeps its
    permissions. Raises OSError, and then the old file is as it was.
    """
    data = text.encode("utf-8", "backslashreplace")
    try:
        old = path.stat()
    except FileNotFoundError:
        old = None
    if old is not None and not stat.S_ISREG(old.st_mode):
        path.write_bytes(data)  # a device or a pipe must not be replaced by a file
        return

    target = Path(os.path.realpath(path))
    target.parent.mkdir(parents=True, exist_ok=True)
    prefix = f".{target.name[:40]}."
    draft = target.with_name(prefix + os.urandom(8).hex() + _DRAFT_SUFFIX)
    try:
        with draft.open("xb") as file:
            if old is not None:
                _copy_permissions(old, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except BaseException:
        with suppress(OSError):
            draft.unlink()
        raise
    _remove_abandoned_drafts(target.parent, prefix)


def _copy_permissions(old: os.stat_result, draft: Path) -> None:
    # Only root may give a file away, and some file systems have no modes to keep.
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(draft, old.st_uid, old.st_gid)
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))


def _remove_abandoned_drafts(folder: Path, prefix: str) -> None:
    """Clear away what runs that were killed left behind."""
    with suppress(OSError):
        for draft in folder.glob(f"{glob.escape(prefix)}*{_DRAFT_SUFFIX}"):
            if time.time() - draft.stat().st_mtime > _ABANDONED_AFTER:
                draft.unlink()
