"""Write a file whole or not at all."""

import os
import secrets
import shutil
from pathlib import Path

from ._checks import InputError


def write_atomically(path: Path, content: bytes) -> None:
    """Replace ``path`` in one step, so that a failure leaves the old file as it was."""
    target = Path(os.path.realpath(path))  # write through a link, not over it
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        try:
            with draft.open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. Check that its folder exists, "
            "and that no program has the file open."
        ) from None
