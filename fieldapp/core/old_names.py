"""Keeps the import paths and documented names of earlier releases working.

Nothing inside the project may use an old name. When you move or rename a released module, or
anything that the released docs name, add a row to `RENAMED`.
"""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from operator import attrgetter
from pkgutil import resolve_name
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from jinja2 import Environment

# Each key is an old name, inside whatever its package, module or class is called today. So the
# old `fieldapp.db.turns` is found in two steps: "db", and then "core.db.turns". Each value is
# today's name. A colon separates a module from a name that it defines.
RENAMED = {
    # Modules and packages that were at the top of the package.
    "access": "core.access",
    "activity": "field.activity",
    "admin": "setup.admin",
    "afteraction": "sections.afteraction",
    "board": "tracking.board",
    "carrying": "journal.bundles",
    "checkin": "field.checkin",
    "clock": "core.clock",
    "codes": "core.codes",
    "config": "core.config",
    "db": "core.db",
    "deliveries": "journal.deliveries",
    "demob": "field.demob",
    "exchange": "site.exports",
    "finance": "sections.finance",
    "home": "site.home",
    "hours": "field.hours",
    "importing": "web.importing",
    "incidents": "core.incidents",
    "launch": "ops.server.launch",
    "logistics": "sections.logistics",
    "memo": "core.cache",
    "messages": "sections.messages",
    "migrations": "core.migrations",
    "ordering": "tracking.orders",
    "passes": "tracking.passes",
    "planning": "sections.planning",
    "practice": "site.practice",
    "printing": "web.printing",
    "ratings": "field.ratings",
    "releases": "field.demob.releases",
    "review": "setup.sync_health",
    "rollcall": "tracking.rollcall",
    "server": "ops.server.engines",
    "serving": "ops.server",
    "settings": "setup.settings",
    "situation": "sections.situation",
    "staffing": "setup.staffing",
    "tcards": "tracking.tcards",
    "teams": "tracking.teams",
    "vehicles": "tracking.vehicles",
    "worker": "ops.server.export_worker",
    # Modules that were renamed, or that moved to another package.
    "core.db.budget": "core.db.time_limit",
    "core.db.groups": "core.db.group_commit",
    "core.db.remembering": "core.cache",
    "core.db.turns": "core.db.request_queue",
    "core.incidents.remembering": "core.incidents.board_cache",
    "desk.attaching": "desk.views_attachments",
    "desk.bands": "desk.layout",
    "desk.desks": "desk.workspaces",
    "desk.editing": "desk.actions_parts",
    "desk.filled": "desk.contents",
    "desk.keys": "desk.derived_ids",
    "desk.writing": "desk.storage",
    "field.activity.keepers": "field.activity.log_owners",
    "field.activity.states": "field.activity.log_states",
    "field.checkin.desk": "field.checkin.views_recorder",
    "field.checkin.joining": "field.checkin.team_codes",
    "field.checkin.merging": "field.checkin.actions_merge",
    "field.checkin.recorder": "field.checkin.actions_recorder",
    "field.checkin.sheet": "field.checkin.check_in_list",
    "field.demob.duties": "field.demob.duty_warnings",
    "field.demob.ending": "field.demob.actions_release",
    "field.demob.leftovers": "field.demob.duplicate_warnings",
    "field.demob.paperwork": "field.demob.paperwork_warnings",
    "field.demob.signing": "field.demob.actions_sign_off",
    "field.hours.days": "field.hours.work_days",
    "journal.api": "web.api.views",
    "journal.bundles.proofs": "journal.bundles.carried_stamps",
    "journal.holding": "journal.hold_reasons",
    "journal.lapses": "journal.lost_rights",
    "journal.reading": "journal.history",
    "journal.showing": "web.entries.templating",
    "journal.views": "web.entries.views",
    "ops.server.threaded": "ops.server.cheroot_server",
    "ops.server.trust": "ops.server.trust_site",
    "ops.server.watch": "ops.server.monitor",
    "ops.server.worker": "ops.server.gunicorn_worker",
    "resources.actions": "tracking.teams.supervision.actions",
    "resources.answers": "resources.merged_answers",
    "resources.briefs": "resources.summaries",
    "resources.deciding": "resources.decisions",
    "resources.deck": "resources.card_cache",
    "resources.disputes": "resources.replay_conflicts",
    "resources.events": "resources.signals",
    "resources.family": "resources.hierarchy",
    "resources.forms": "tracking.teams.supervision.forms",
    "resources.inheriting": "resources.inheritance",
    "resources.likeness": "resources.similarity",
    "resources.naming": "resources.spelling",
    "resources.resolving": "resources.replay_outcome",
    "resources.standing": "resources.current_status",
    "resources.twins": "resources.duplicates",
    "resources.views": "tracking.teams.supervision.views",
    "sections.messages.post": "sections.messages.mailbox",
    "sections.messages.radio": "sections.messages.radio_log",
    "sections.messages.requesting": "sections.messages.actions_requests",
    "sections.planning.assembling": "sections.planning.plan_assembly",
    "sections.planning.importing": "sections.planning.views_channels",
    "sections.planning.pocket": "sections.planning.my_assignment",
    "setup.staffing.roll": "setup.staffing.directory",
    "site.exports.keeper": "ops.backups.scheduler",
    "site.exports.orders": "site.exports.export_jobs",
    "site.exports.restore": "ops.backups.restore",
    "site.exports.shelf": "ops.backups.retention",
    "site.exports.snapshots": "ops.backups.snapshots",
    "site.exports.transfer": "ops.backups.transfer",
    "site.exports.upgrade": "ops.backups.upgrade",
    "site.home.installing": "site.home.views_install",
    "site.home.pad": "site.home.views_pad",
    "site.practice.desk": "site.practice.tracking",
    "site.practice.forms": "site.practice.desk_forms",
    "tracking.board.changes": "tracking.board.paper",
    "tracking.board.moving": "tracking.board.moves",
    "tracking.orders.arriving": "tracking.orders.arrivals",
    "tracking.orders.command": "tracking.orders.import_command",
    "tracking.orders.dating": "tracking.orders.roster_dates",
    "tracking.orders.kinds": "tracking.orders.resource_kinds",
    "tracking.orders.loading": "tracking.orders.importer",
    "tracking.orders.plan": "tracking.orders.import_plan",
    "tracking.orders.road": "tracking.orders.en_route",
    "tracking.orders.rows": "tracking.orders.row_writer",
    "tracking.teams.leading": "tracking.teams.actions_leaders",
    "web.logs": "web.log_filter",
    "web.online": "web.online_forms",
    "web.options": "web.choice_options",
    "web.packing": "web.compression",
    "web.printing.lettering": "web.printing.text_metrics",
    "web.printing.listings": "web.printing.signed_lists",
    "web.queueing": "web.request_priority",
    "web.scripts": "web.assets",
    # Functions, classes and their members.
    "core.cache:VersionedCache.of": "core.cache:VersionedCache.get_many",
    "core.cache:Remembered": "core.cache:VersionedCache",
    "core.db:Remembered": "core.cache:VersionedCache",
    "desk.drafts:Draft.desk": "desk.drafts:Draft.workspace",
    "desk.drafts:Draft.one": "desk.drafts:Draft.first_row",
    "desk.drafts:Workspace.of": "desk.drafts:Workspace.draft_for",
    "desk.models:Written": "desk.models:FormRow",
    "desk.workspaces:Desk": "desk.drafts:Workspace",
    "desk.workspaces:lasting": "desk.workspaces:cached",
}


def install() -> None:
    """Make the old names importable. Nothing is imported until a program asks for it."""
    sys.meta_path.insert(0, _Finder())


def add_to_templates(templates: "Environment") -> None:
    """Keep the released docs' names working in a program's own templates."""
    from jinja2 import ChoiceLoader, DictLoader, FunctionLoader

    templates.globals["drawn_once"] = templates.globals["cache_fragment"]
    current = templates.loader or DictLoader({})

    def load_moved(name: str) -> str | None:
        moved = name == "base.html" or name.startswith("parts/")
        return current.get_source(templates, f"web/{name}")[0] if moved else None

    templates.loader = ChoiceLoader([current, FunctionLoader(load_moved)])


def current_path(module: str) -> str:
    """Return today's path for a module's path, which may be an old one or today's."""
    path = ""
    for part in module.split(".")[1:]:
        path = f"{path}.{part}" if path else part
        path = RENAMED.get(path, path)
    return f"fieldapp.{path}"


class _Finder(MetaPathFinder):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not fullname.startswith("fieldapp."):
            return None
        if current_path(fullname) != fullname:
            return ModuleSpec(fullname, _AliasLoader())
        spec = PathFinder.find_spec(fullname, path) if _old_members(fullname) else None
        if spec and spec.origin:
            spec.loader = _MemberLoader(fullname, spec.origin)
        return spec


class _AliasLoader(Loader):
    """Gives an old path today's module itself, so that both paths share its state."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(current_path(module.__name__))


class _MemberLoader(SourceFileLoader):
    """Loads one of today's modules, and then adds the old names of what it defines."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        members = _old_members(module.__name__)
        vars(module)["__getattr__"] = partial(_find_member, module.__name__, members)
        for old, new in members.items():
            owner, _, name = old.rpartition(".")
            if owner:
                setattr(vars(module)[owner], name, property(attrgetter(new.rpartition(".")[2])))


def _old_members(module: str) -> dict[str, str]:
    prefix = f"{module.removeprefix('fieldapp.')}:"
    return {old.removeprefix(prefix): new for old, new in RENAMED.items() if old.startswith(prefix)}


def _find_member(module: str, members: dict[str, str], name: str) -> Any:
    if name not in members:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return resolve_name(f"fieldapp.{members[name]}")
