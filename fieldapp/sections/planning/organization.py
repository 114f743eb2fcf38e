"""The 203, from granted positions and the board, and the 207 that is drawn from it."""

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

# Each block's positions, with their labels. "deputy" is a deputy of the first.
_COMMAND = {
    **{"incident_commander": "IC/UCs", "deputy": "Deputy", "safety": "Safety Officer"},
    **{"information": "Public Info. Officer", "liaison": "Liaison Officer"},
}
_PLANNING = {
    **{"planning_chief": "Chief", "deputy": "Deputy", "resources": "Resources Unit"},
    **{"situation": "Situation Unit", "documentation": "Documentation Unit"},
    "demob": "Demobilization Unit",
}
_LOGISTICS = {"logistics_chief": "Chief", "deputy": "Deputy"}
_SUPPORT = {
    **{"support_director": "Director", "supply": "Supply Unit", "facilities": "Facilities Unit"},
    "ground_support": "Ground Support Unit",
}
_SERVICE = {
    **{"service_director": "Director", "communications": "Communications Unit"},
    **{"medical": "Medical Unit", "food": "Food Unit"},
}
_OPERATIONS = {"operations_chief": "Chief", "deputy": "Deputy"}
_FINANCE = {
    **{"finance_chief": "Chief", "deputy": "Deputy", "time": "Time Unit"},
    **{"procurement": "Procurement Unit", "claims": "Comp/Claims Unit", "cost": "Cost Unit"},
}
_SEVERAL = "For several people, put a slash between their names. Mark a trainee with (T)."


def _section(name: str, title: str, blocks: dict[str, dict[str, str]]) -> Blocks:
    positions = [key for block in blocks.values() for key in block]

    def derive(draft: Draft) -> Iterator[Row]:
        found = {key: facts.names(facts.in_charge(draft.workspace, key)) for key in positions}
        commanders = facts.in_charge(draft.workspace, "incident_commander")
        if "incident_commander" in found and sum(not each.rank for each in commanders) > 1:
            unified = (joined(each.listed, each.agency) for each in commanders)
            found["incident_commander"] = " / ".join(unified)
        if "deputy" in found:
            found["deputy"] = facts.names(facts.deputies(draft.workspace, positions[0]))
        yield found

    ruled = (Block(t, {k: Text(v) for k, v in block.items()}) for t, block in blocks.items())
    return Blocks(name, title, tuple(ruled), derive=derive, hint=_SEVERAL)


def _each_holder(position: str, fact: str, column: str) -> Callable[[Draft], Iterator[Row]]:
    def derive(draft: Draft) -> Iterator[Row]:
        for each in facts.holders(draft.workspace)[position]:
            yield {"key": each.member, column: getattr(each, fact), "name": each.listed}

    return derive


def _places(draft: Draft) -> Iterator[Row]:
    for key, place in facts.operational(draft.workspace).items():
        people = facts.leaders(draft.workspace).get(key, [])
        if not place.closed and (people or place.kind != "staging"):
            deputy = facts.names([each for each in people if each.rank == "deputy"])
            leading = facts.as_row([each for each in people if each.rank != "deputy"])
            yield {"key": key, "place": place.name, "kind": place.kind, "deputy": deputy} | leading


def _branches(draft: Draft) -> dict[str, str]:
    every = facts.operational(draft.workspace).items()
    return {key: place.name for key, place in every if place.kind == "branch" and not place.closed}


def _by_branch(draft: Draft, content: Content) -> None:
    """Staging, then what has no branch, then each branch followed by what is in it."""
    rows = content["places"]
    branches = [row["key"] for row in rows if row.get("kind") == "branch"]
    for row in rows:
        row["heads"] = "yes" * (row["key"] in branches)
        row["who"] = row.get("who") or facts.called(draft.workspace, row["name"])

    def place(row: Row) -> tuple[int, bool, bool]:
        branch = row["key"] if row["heads"] else row["branch"]
        number = branches.index(branch) if branch in branches else -1
        return number, not row["heads"], row.get("kind") != "staging"

    rows.sort(key=place)


def _people(draft: Draft) -> dict[str, str]:
    people = sorted(
        facts.individuals(draft.workspace).items(), key=lambda each: each[1].name.casefold()
    )
    return {key: joined(each.listed, each.job, each.agency) for key, each in people}


_PLACES = Table(
    "places",
    "Branches, divisions and groups",
    {
        "place": (Text("Division, group or branch", need="Name it", need_when=UNPICKED), 2),
        PICK: (Choice("Who is in charge", style="select", hint="Or type the name below"), 0),
        "name": (Text("Supervisor or director"), 3),
        "deputy": (Text("Deputy"), 2),
        "contact": (Text("Contact number"), 0),
        "branch": (Choice("Its branch", style="select"), 0),
    },
    add="Add a line",
    derive=_places,
    tied={"name": ("contact", "who")},
    options={PICK: _people, "branch": _branches},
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
            _section(
                "command", "Command", {"3. Incident Commander(s) and Command Staff": _COMMAND}
            ),
            Table(
                "agencies",
                "4. Agency/Organization Representatives",
                {"agency": (Text("Agency/Organization"), 1), "name": (Text("Name"), 1)},
                add="Add a representative",
                derive=_each_holder("agency_representative", "agency", "agency"),
            ),
            _section("planning", "Planning", {"5. Planning Section": _PLANNING}),
            Table(
                "specialists",
                "Technical Specialists",
                {"specialty": (Text("Specialty"), 1), "name": (Text("Name"), 1)},
                add="Add a specialist",
                derive=_each_holder("specialist", "job", "specialty"),
            ),
            _section(
                "logistics",
                "Logistics",
                {
                    "6. Logistics Section": _LOGISTICS,
                    "Support Branch": _SUPPORT,
                    "Service Branch": _SERVICE,
                },
            ),
            _section("operations", "Operations", {"7. Operations Section": _OPERATIONS}),
            _PLACES,
            _section(
                "air", "Air operations", {"Air Operations Branch": {"air_operations": "Director"}}
            ),
            _section("finance", "Finance", {"8. Finance/Administration Section": _FINANCE}),
        ),
        preparers=("resources",),
        signers=(Signer("prepared", "9. Prepared by"),),
        calculate=_by_branch,
        in_plan=True,
        layout="203",
    )
)

# The chart's boxes: the part of the 203 that names each, its title, and what it comes under.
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
_HEADS = {
    TOP: ("incident_commander", "Incident Commander(s)"),
    "operations": ("operations_chief", "Operations Section Chief"),
    "planning": ("planning_chief", "Planning Section Chief"),
    "logistics": ("logistics_chief", "Logistics Section Chief"),
    "finance": ("finance_chief", "Finance/Admin Section Chief"),
}


def _box(key: str, position: str, name: str, under: str) -> Row:
    return {"key": key, "position": position, "name": name, "under": under}


def _boxes(draft: Draft) -> Iterator[Row]:
    """Below the chiefs, only positions that are filled have a box."""
    listed = draft.beside(ORGANIZATION).content
    for part, (field, title) in _HEADS.items():
        deputy = first(listed, part)["deputy"]
        name = joined(first(listed, part)[field], deputy and f"Deputy: {deputy}", by=" / ")
        yield _box(part, title, name, TOP * (part != TOP))
    branches = {row["key"] for row in listed["places"] if row["heads"]}
    for row in listed["places"]:
        under = row["branch"] if row["branch"] in branches else "operations"
        yield _box(row["key"], row["place"], row["name"], under)
    filled = {key for key, (part, _, _) in _BOXES.items() if first(listed, part)[key]}
    for key, (part, title, under) in _BOXES.items():
        if key in filled:
            above = "logistics" if under in _BOXES and under not in filled else under
            yield _box(key, title, first(listed, part)[key], above)
    for row in listed["specialists"]:
        key = spelling.letters(f"specialist{row['key']}")[:64]
        yield _box(key, row["specialty"] or "Technical Specialist", row["name"], "planning")


def chart(title: str, *, new_page: bool = False) -> Table:
    heads = (_box(part, title, "", TOP * (part != TOP)) for part, (_, title) in _HEADS.items())
    blank = (_box(key, title, "", under) for key, (_, title, under) in _BOXES.items())
    table: Table = Table(
        "chart",
        title,
        {
            "position": (Text("Position", need="Name the position"), 1),
            "name": (Text("Name"), 1),
            "under": (Choice("Comes under", style="select"), 0),
        },
        add="Add a box",
        chart=True,
        derive=_boxes,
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
        (chart("3. Organization Chart"),),
        preparers=("resources",),
        signers=(Signer("prepared", "4. Prepared by"),),
        in_plan=True,
        landscape=True,
    )
)
