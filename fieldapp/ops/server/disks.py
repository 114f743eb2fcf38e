"""Detects a data folder on a disk that a restart would wipe."""

import os
import sys
import tempfile
from pathlib import Path

from fieldapp.core.config import Config, Unusable

# Hosting services, by an environment variable that each sets. These have no lasting disk.
_NO_DISK = {
    "DYNO": "Heroku",
    "K_SERVICE": "Cloud Run",
    "GAE_APPLICATION": "App Engine",
    "VCAP_APPLICATION": "Cloud Foundry",
}
# On these hosting services, only a mounted volume lasts.
_ONLY_VOLUMES = {"RENDER": "Render", "RAILWAY_PROJECT_ID": "Railway", "FLY_APP_NAME": "Fly.io"}
_MOUNTS = Path("/proc/self/mounts")


def refuse_if_temporary(config: Config) -> None:
    """Raise if the SQLite database would be on a disk that does not last."""
    if not config.database_url and (why := _why_temporary(config.data.resolve())):
        raise Unusable(
            f"{why}, and every entry with it. Set DATABASE_URL to use PostgreSQL, or "
            "FIELDAPP_DATA to a disk that lasts. If it does last, or this is only a trial, "
            "start with --trust-disk."
        )


def _why_temporary(folder: Path) -> str:
    """Return why a restart would wipe `folder`, or "" if nothing suggests that it would."""
    if sys.platform != "linux":
        return ""
    mount, system = _find_mount(folder)
    in_memory = system in {"tmpfs", "ramfs"}
    hosts = _NO_DISK | (_ONLY_VOLUMES if mount == Path("/") or in_memory else {})
    if host := next((name for variable, name in hosts.items() if os.environ.get(variable)), ""):
        return f"This looks like {host}, which throws {folder} away at each restart"
    # Whoever puts the data in the system's temporary folder knows that it will not last.
    if in_memory and not folder.is_relative_to(Path(tempfile.gettempdir()).resolve()):
        return f"{folder} is held in memory, so a restart would throw it away"
    return ""


def _find_mount(folder: Path) -> tuple[Path, str]:
    """Return the mount point and the type of the file system that holds `folder`."""
    text = _MOUNTS.read_text(encoding="utf-8", errors="replace") if _MOUNTS.exists() else ""
    lines = text.splitlines()
    systems = {Path(at.replace(r"\040", " ")): kind for _, at, kind, *_ in map(str.split, lines)}
    mount = next((each for each in (folder, *folder.parents) if each in systems), Path("/"))
    return mount, systems.get(mount, "")
