"""Chooses which of a folder's backups to restore."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from fieldapp.core.config import Unusable
from fieldapp.core.incidents.deletions import Deletion
from fieldapp.ops.backups import checks, snapshots, upgrade

Report = Callable[[str], None]


@dataclass(frozen=True)
class _Candidate:
    path: Path
    # How many entries the server had ever applied. Those of deleted incidents count, or a backup
    # from before a deletion would beat every later one.
    entries: int
    incidents: list[str]
    deletions: list[Deletion]

    @property
    def fullness(self) -> tuple[int, int]:
        """Unlike a file's time or name, this cannot be upset by a wrong clock or by renaming."""
        return self.entries, len(self.deletions)


def find_fullest(folder: Path, report: Report, *, records: bool = True) -> Path:
    """Return the fullest sound backup in `folder`, and report each that is passed over for it."""
    by_server: dict[str, list[_Candidate]] = defaultdict(list)
    for path in sorted(folder.glob("*.sqlite3")):
        try:
            candidate = _describe(path)
            by_server[snapshots.read_secret(path)].append(candidate)
        except snapshots.Damaged as error:
            report(f"Passed over: {error}")
    best = [found for each in by_server.values() if (found := _choose(each, report, records))]
    if len(best) > 1:
        names = ", ".join(path.name for path in best)
        raise Unusable(f"{folder} has backups of several servers. Name one of: {names}")
    if not best:
        raise Unusable(f"{folder} has no sound .sqlite3 backup in it. Name a backup file.")
    return best[0]


def _describe(path: Path) -> _Candidate:
    with snapshots.reading(path) as backup:
        lengths = dict(backup.execute("SELECT id, CAST(journal_length AS INTEGER) FROM incident"))
    deleted = snapshots.read_deletions(path)
    entries = sum(filter(None, lengths.values())) + sum(each.entries for each in deleted)
    return _Candidate(path, entries, list(lengths), deleted)


def _choose(candidates: list[_Candidate], report: Report, records: bool) -> Path | None:
    """Check one server's backups from the fullest down, and return the first that will do."""
    newer: list[tuple[_Candidate, upgrade.TooNew]] = []
    for each in sorted(
        candidates, key=lambda c: (c.fullness, c.path.stat().st_mtime), reverse=True
    ):
        try:
            checks.check_backup(each.path, records=records)
        except snapshots.Damaged as error:
            report(f"Passed over: {error}")
        except upgrade.TooNew as error:
            newer.append((each, error))
        else:
            _pass_over_newer(newer, each, report)
            _warn_of_deleted(candidates, each, report)
            return each.path
    if newer:
        raise newer[0][1]
    return None


def _pass_over_newer(
    newer: list[tuple[_Candidate, upgrade.TooNew]], chosen: _Candidate, report: Report
) -> None:
    """Pass over a newer release's backups, unless that would leave entries behind.

    Phones may have dropped their copies of those entries, so only the operator can decide that.
    """
    for each, error in newer:
        if each.entries > chosen.entries:
            raise Unusable(
                f"{error} It has more entries ({each.entries:,}) than the fullest backup that this "
                f"release can use ({chosen.entries:,}). To go back to that one, name it: "
                f"{chosen.path}"
            )
        report(
            f"Passed over: {each.path} is from a newer release of fieldapp, and has no more "
            f"entries than {chosen.path.name}."
        )


def _warn_of_deleted(candidates: list[_Candidate], chosen: _Candidate, report: Report) -> None:
    known = {deletion for each in candidates for deletion in each.deletions}
    undone = {each.incident_id for each in known - set(chosen.deletions)} & set(chosen.incidents)
    for key in sorted(undone):
        report(
            f"Warning: this backup holds the incident {key}, which was deleted later. To delete "
            f"it again, run: fieldapp incident delete {key} --yes"
        )
