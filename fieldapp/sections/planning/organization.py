"""The ICS 203, Organization Assignment List, and the ICS 207, Incident Organization Chart.

The 203 is filled from granted positions and the board, and the 207 is filled from the 203.
"""

from collections.abc import Callable, Iterator

from fieldapp.desk.actions_parts import define
from fieldapp.desk.answers import joined
from fieldapp.desk.charts import TOP
from fieldapp.desk.definitions import Definition, Signer
from fieldapp.desk.drafts import Draft
from fieldapp.desk.parts import PICK, UNPICKED, Block, Blocks, Content, Row, Table, first
from fieldapp.forms import Choice, Text
from fieldapp.resources import spelling
from fieldapp.sections.planning import facts

# The positions in each block of the 203, with their labels. "deputy" is not a position: it stands
# for the deputies of the block's first position.
_COMMAND = {
    "incident_commander": "IC/UCs",
    "deputy": "Deputy",
    "safety": "Safety Officer",
    "information": "Public Info. Officer",
    "liaison": "Liaison Officer",
}
_PLANNING = {
    "planning_chief": "Chief",
    "deputy": "Deputy",
    "resources": "Resources Unit",
    "situation": "Situation Unit",
    "documentation": "Documentation Unit",
    "demob": "Demobilization Unit",
}
_LOGISTICS = {"logistics_chief": "Chief", "deputy": "Deputy"}
_SUPPORT = {
    "support_director": "Director",
    "supply": "Supply Unit",
    "facilities": "Facilities Unit",
    "ground_support": "Ground Support Unit",
}
_SERVICE = {
    "service_director": "Director",
    "communications": "Communications Unit",
    "medical": "Medical Unit",
    "food": "Food Unit",
}
_OPERATIONS = {"operations_chief": "Chief", "deputy": "Deputy"}
_FINANCE = {
    "finance_chief": "Chief",
    "deputy": "Deputy",
    "time": "Time Unit",
    "procurement": "Procurement Unit",
    "claims": "Comp/Claims Unit",
    "cost": "Cost Unit",
}
_NAMES_HINT = "For several people, put a slash between their names. Mark a trainee with (T)."


def _section_part(name: str, title: str, blocks: dict[str, dict[str, str]]) -> Blocks:
    """Return the part of the 203 for one section, given each block's title and positions."""
    positions = [key for block in blocks.values() for key in block]

    def derive(draft: Draft) -> Iterator[Row]:
        found = {key: facts.join_names(facts.in_charge(draft.workspace, key)) for key in positions}
        commanders = facts.in_charge(draft.workspace, "incident_commander")
        # Under Unified Command, each commander is listed with their agency.
        if "incident_commander" in found and sum(not each.rank for each in commanders) > 1:
            unified = (joined(each.display_name, each.agency) for each in commanders)
            found["incident_commander"] = " / ".join(unified)
        if "deputy" in found:
            found["deputy"] = facts.join_names(facts.deputies(draft.workspace, positions[0]))
        yield found

    section_blocks = (
        Block(block_title, {key: Text(label) for key, label in block.items()})
        for block_title, block in blocks.items()
    )
    return Blocks(name, title, tuple(section_blocks), derive=derive, hint=_NAMES_HINT)


def _holders_deriver(
    position: str, attribute: str, column: str
) -> Callable[[Draft], Iterator[Row]]:
    """Return a `derive` function that gives each holder of `position` a row.

    The row has their name, and their `facts.Person` attribute `attribute` under `column`.
    """

    def derive(draft: Draft) -> Iterator[Row]:
        for each in facts.holders(draft.workspace)[position]:
            yield {"key": each.member, column: getattr(each, attribute), "name": each.display_name}

    return derive


def _derive_places(draft: Draft) -> Iterator[Row]:
    """Give each open place a row with its leaders. A staging area needs a leader to get one."""
    for key, place in facts.operational_places(draft.workspace).items():
        people = facts.leaders(draft.workspace).get(key, [])
        if not place.closed and (people or place.kind != "staging"):
            deputy = facts.join_names([each for each in people if each.rank == "deputy"])
            leading = facts.as_row([each for each in people if each.rank != "deputy"])
            yield {"key": key, "place": place.name, "kind": place.kind, "deputy": deputy} | leading


def _branch_choices(draft: Draft) -> dict[str, str]:
    places = facts.operational_places(draft.workspace).items()
    return {key: place.name for key, place in places if place.kind == "branch" and not place.closed}


def _sort_by_branch(draft: Draft, content: Content) -> None:
    """Sort the places by branch, mark each branch's row with `heads`, and fill in `who`.

    Places in no branch come first, staging areas before the others. Each branch then follows, with
    the places that are in it.
    """
    rows = content["places"]
    branches = [row["key"] for row in rows if row.get("kind") == "branch"]
    for row in rows:
        row["heads"] = "yes" if row["key"] in branches else ""
        row["who"] = row.get("who") or facts.ids_for_names(draft.workspace, row["name"])

    def sort_key(row: Row) -> tuple[int, bool, bool]:
        branch = row["key"] if row["heads"] else row["branch"]
        number = branches.index(branch) if branch in branches else -1
        return number, not row["heads"], row.get("kind") != "staging"

    rows.sort(key=sort_key)


def _person_choices(draft: Draft) -> dict[str, str]:
    people = sorted(
        facts.individuals(draft.workspace).items(), key=lambda each: each[1].name.casefold()
    )
    return {key: joined(each.display_name, each.job, each.agency) for key, each in people}


_PLACES = Table(
    "places",
    "Branches, divisions and groups",
    {
        "place": (Text("Division, group or branch", need="Name it", need_when=UNPICKED), 2),
        PICK: (
            Choice(
                "Who is in charge",
                style="select",
                hint="Or type the name below",
                description=(
                    "The id of a person's card, or the member id of a position holder who "
                    "has no card. It supplies the name and contact if those are left "
                    "empty."
                ),
            ),
            0,
        ),
        "name": (Text("Supervisor or director"), 3),
        "deputy": (Text("Deputy"), 2),
        "contact": (Text("Contact number"), 0),
        "branch": (
            Choice(
                "Its branch", style="select", description="The id of an open branch on the board."
            ),
            0,
        ),
    },
    add="Add a line",
    derive=_derive_places,
    tied={"name": ("contact", "who")},
    options={PICK: _person_choices, "branch": _branch_choices},
    offers=lambda d: {key: facts.as_row([p]) for key, p in facts.individuals(d.workspace).items()},
    hint="A supervisor whose card is in a division on the board is filled in for you.",
)
ORGANIZATION = define(
    Definition(
        "203",
        "Organization",
        "ORGANIZATION ASSIGNMENT LIST",
        "planning",
        (
            _section_part(
                "command", "Command", {"3. Incident Commander(s) and Command Staff": _COMMAND}
            ),
            Table(
                "agencies",
                "4. Agency/Organization Representatives",
                {"agency": (Text("Agency/Organization"), 1), "name": (Text("Name"), 1)},
                add="Add a representative",
                derive=_holders_deriver("agency_representative", "agency", "agency"),
            ),
            _section_part("planning", "Planning", {"5. Planning Section": _PLANNING}),
            Table(
                "specialists",
                "Technical Specialists",
                {"specialty": (Text("Specialty"), 1), "name": (Text("Name"), 1)},
                add="Add a specialist",
                derive=_holders_deriver("specialist", "job", "specialty"),
            ),
            _section_part(
                "logistics",
                "Logistics",
                {
                    "6. Logistics Section": _LOGISTICS,
                    "Support Branch": _SUPPORT,
                    "Service Branch": _SERVICE,
                },
            ),
            _section_part("operations", "Operations", {"7. Operations Section": _OPERATIONS}),
            _PLACES,
            _section_part(
                "air", "Air operations", {"Air Operations Branch": {"air_operations": "Director"}}
            ),
            _section_part("finance", "Finance", {"8. Finance/Administration Section": _FINANCE}),
        ),
        preparers=("resources",),
        signers=(Signer("prepared", "9. Prepared by"),),
        calculate=_sort_by_branch,
        in_plan=True,
        layout="203",
    )
)

# The chart's boxes other than the commander's and the section chiefs', by position. Each has the
# part of the 203 that names its holder, its title, and the key of the box above it.
_BOXES = {
    "safety": ("command", "Safety Officer", TOP),
    "information": ("command", "Public Information Officer", TOP),
    "liaison": ("command", "Liaison Officer", TOP),
    "air_operations": ("air", "Air Operations Branch Dir.", "operations"),
    **{key: ("planning", f"{_PLANNING[key]} Ldr.", "planning") for key in list(_PLANNING)[2:]},
    "support_director": ("logistics", "Support Branch Dir.", "logistics"),
    **{
        key: ("logistics", f"{_SUPPORT[key]} Ldr.", "support_director")
        for key in list(_SUPPORT)[1:]
    },
    "service_director": ("logistics", "Service Branch Dir.", "logistics"),
    **{
        key: ("logistics", f"{_SERVICE[key]} Ldr.", "service_director")
        for key in list(_SERVICE)[1:]
    },
    **{key: ("finance", f"{_FINANCE[key]} Ldr.", "finance") for key in list(_FINANCE)[2:]},
}
# The boxes that every chart has. Each key is also a part of the 203, and each value is the field in
# that part and the box's title.
_HEADS = {
    TOP: ("incident_commander", "Incident Commander(s)"),
    "operations": ("operations_chief", "Operations Section Chief"),
    "planning": ("planning_chief", "Planning Section Chief"),
    "logistics": ("logistics_chief", "Logistics Section Chief"),
    "finance": ("finance_chief", "Finance/Admin Section Chief"),
}


def _box(key: str, position: str, name: str, under: str) -> Row:
    return {"key": key, "position": position, "name": name, "under": under}


def _derive_boxes(draft: Draft) -> Iterator[Row]:
    """Fill the chart from the 203. Besides the chiefs and places, only filled positions show."""
    listed = draft.beside(ORGANIZATION).content
    for part, (field, title) in _HEADS.items():
        deputy = first(listed, part)["deputy"]
        name = joined(first(listed, part)[field], deputy and f"Deputy: {deputy}", by=" / ")
        yield _box(part, title, name, "" if part == TOP else TOP)
    branches = {row["key"] for row in listed["places"] if row["heads"]}
    for row in listed["places"]:
        under = row["branch"] if row["branch"] in branches else "operations"
        yield _box(row["key"], row["place"], row["name"], under)
    filled = {key for key, (part, _, _) in _BOXES.items() if first(listed, part)[key]}
    for key, (part, title, under) in _BOXES.items():
        if key in filled:
            # A unit whose branch has no director comes directly under the Logistics chief.
            above = "logistics" if under in _BOXES and under not in filled else under
            yield _box(key, title, first(listed, part)[key], above)
    for row in listed["specialists"]:
        key = spelling.text_key(f"specialist{row['key']}")[:64]
        yield _box(key, row["specialty"] or "Technical Specialist", row["name"], "planning")


def chart_table(title: str, *, new_page: bool = False) -> Table:
    """Return an organization chart that follows the 203, as a part for the 207 or the 201."""
    heads = (
        _box(part, title, "", "" if part == TOP else TOP) for part, (_, title) in _HEADS.items()
    )
    blank = (_box(key, title, "", under) for key, (_, title, under) in _BOXES.items())
    table: Table = Table(
        "chart",
        title,
        {
            "position": (Text("Position", need="Name the position"), 1),
            "name": (Text("Name"), 1),
            "under": (
                Choice(
                    "Comes under",
                    style="select",
                    description="The key of the row for the box above this one.",
                ),
                0,
            ),
        },
        add="Add a box",
        chart=True,
        derive=_derive_boxes,
        options={"under": lambda d: {row["key"]: row["position"] for row in d.rows(table)}},
        hint="The chart follows the ICS 203. Change a name there to change it on both.",
        preprinted=(*heads, *blank),
        new_page=new_page,
    )
    return table


define(
    Definition(
        "207",
        "Organization chart",
        "INCIDENT ORGANIZATION CHART",
        "planning",
        (chart_table("3. Organization Chart"),),
        preparers=("resources",),
        signers=(Signer("prepared", "4. Prepared by"),),
        in_plan=True,
        landscape=True,
    )
)
