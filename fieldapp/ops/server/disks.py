"""Whether the data folder is on a disk that will be thrown away."""

import os
import sys
import tempfile
from pathlib import Path

from fieldapp.core.config import Config, Unusable

# A variable that each host sets. These keep no disk at all.
_NO_DISK = {
    "DYNO": "Heroku",
    "K_SERVICE": "Cloud Run",
    "GAE_APPLICATION": "App Engine",
    "VCAP_APPLICATION": "Cloud Foundry",
}
# These keep only a volume that is mounted for the purpose.
_ONLY_VOLUMES = {"RENDER": "Render", "RAILWAY_PROJECT_ID": "Railway", "FLY_APP_NAME": "Fly.io"}
_MOUNTS = Path("/proc/self/mounts")


def refuse_if_doomed(config: Config) -> None:
    if not config.database_url and (why := _doom(config.data.resolve())):
        raise Unusable(
            f"{why}, and every entry with it. Set DATABASE_URL to use PostgreSQL, or "
            "FIELDAPP_DATA to a disk that lasts. If it does last, or this is only a trial, "
            "start with --trust-disk."
        )


def _doom(folder: Path) -> str:
    if sys.platform != "linux":
        return ""
    mount, system = _mount_of(folder)
    in_memory = system in {"tmpfs", "ramfs"}
    hosts = _NO_DISK | (_ONLY_VOLUMES if mount == Path("/") or in_memory else {})
    if host := next((name for variable, name in hosts.items() if os.environ.get(variable)), ""):
        return f"This looks like {host}, which throws {folder} away at each restart"
    # Whoever names the temporary folder knows what it is.
    if in_memory and not folder.is_relative_to(Path(tempfile.gettempdir()).resolve()):
        return f"{folder} is held in memory, so a restart would throw it away"
    return ""


def _mount_of(folder: Path) -> tuple[Path, str]:
    """Where its file system is mounted, and of which type that is."""
    lines = _MOUNTS.read_text(errors="replace").splitlines() if _MOUNTS.exists() else []
    systems = {Path(at.replace(r"\040", " ")): kind for _, at, kind, *_ in map(str.split, lines)}
    mount = next((each for each in (folder, *folder.parents) if each in systems), Path("/"))
    return mount, systems.get(mount, "")
