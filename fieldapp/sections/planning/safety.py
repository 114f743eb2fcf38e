"""The ICS 206, Medical Plan, and the ICS 208, Safety Message/Plan."""

from fieldapp.core.access.permissions import CHIEFS
from fieldapp.desk.actions_parts import define
from fieldapp.desk.definitions import Definition, Signer
from fieldapp.desk.parts import Block, Blocks, Table
from fieldapp.forms import Choice, LongText, Text, Tick, YesNo

_CONTACT = "Contact Number(s)/Frequency"

MEDICAL = define(
    Definition(
        "206",
        "Medical plan",
        "MEDICAL PLAN",
        "logistics",
        (
            Table(
                "stations",
                "3. Medical Aid Stations",
                {
                    "name": (Text("Name", need="Name the aid station"), 2.4),
                    "location": (Text("Location"), 3.4),
                    "contact": (Text(_CONTACT), 2.3),
                    "paramedics": (YesNo("Paramedics on Site?"), 1.6),
                },
                add="Add an aid station",
            ),
            Table(
                "transport",
                "4. Transportation",
                {
                    "name": (Text("Ambulance Service", need="Name the service"), 2.3),
                    "travels": (
                        Choice("Air or Ground", {"air": "Air", "ground": "Ground"}, style="chips"),
                        1.9,
                    ),
                    "location": (Text("Location"), 2.3),
                    "contact": (Text(_CONTACT), 2.1),
                    "level": (
                        Choice("Level of Service", {"als": "ALS", "bls": "BLS"}, style="chips"),
                        1.8,
                    ),
                },
                add="Add an ambulance service",
            ),
            Table(
                "hospitals",
                "5. Hospitals",
                {
                    "name": (Text("Hospital Name", need="Name the hospital"), 2.2),
                    "address": (Text("Address, Latitude & Longitude if Helipad"), 2.7),
                    "contact": (Text(_CONTACT), 2),
                    "air": (Text("Travel Time by Air", hint="Like 15 min"), 1),
                    "ground": (Text("Travel Time by Ground"), 1),
                    "trauma": (
                        Text("Trauma Center Level", hint="Leave it empty if it is not one"),
                        1,
                    ),
                    "burn": (YesNo("Burn Center"), 1),
                    "helipad": (YesNo("Helipad"), 1),
                },
                add="Add a hospital",
                hint="Phones list hospitals in this order, so add the nearest first.",
                stretch=1.5,
            ),
            Blocks(
                "procedures",
                "Emergency procedures",
                (
                    Block(
                        "6. Special Medical Emergency Procedures",
                        {
                            "text": LongText(
                                "Procedures", hint="Whom to call and how, and who takes charge"
                            ),
                            "aviation": Tick(
                                "Aircraft are used for rescue. Coordinate with Air Operations"
                            ),
                        },
                        stretch=1.5,
                    ),
                ),
            ),
        ),
        preparers=("medical",),
        signers=(
            Signer("prepared", "7. Prepared by (Medical Unit Leader)"),
            Signer(
                "approved",
                "8. Approved by (Safety Officer)",
                "Approve",
                positions=("safety", *CHIEFS),
            ),
        ),
        in_plan=True,
    )
)


def site_safety_blocks(number: int) -> tuple[Block, ...]:
    """Return the blocks about the site safety plan, which the 202 and the 208 both have."""
    where = Text("Approved site safety plans are located at")
    return (
        Block(
            f"{number}. Site Safety Plan Required?",
            {"site_plan": YesNo("Is a site safety plan required?")},
        ),
        Block(
            "Approved Site Safety Plan(s) Located At",
            {"site_plan_at": where},
            beside=True,
            width=1.2,
        ),
    )


SAFETY = define(
    Definition(
        "208",
        "Safety message",
        "SAFETY MESSAGE/PLAN",
        "command",
        (
            Blocks(
                "message",
                "Safety message",
                (
                    Block(
                        "3. Safety Message/Expanded Safety Message, Safety Plan, Site Safety Plan",
                        {"text": LongText("Safety message", attrs={"rows": "10"})},
                        stretch=1,
                    ),
                    *site_safety_blocks(4),
                ),
            ),
        ),
        preparers=("safety",),
        signers=(Signer("prepared", "5. Prepared by"),),
        in_plan=True,
    )
)
