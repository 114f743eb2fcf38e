"""The entry forms for setting a supervisor, and for taking on resources."""

from fieldapp.core.access import positions
from fieldapp.core.access.actor import Actor
from fieldapp.core.access.permissions import POSITIONS
from fieldapp.forms import Choice, Choices, EntryForm, Reference
from fieldapp.resources import differences, unsupervised


class Assign(EntryForm):
    title = "Set the supervisor"
    intro = "A supervisor reads this resource’s activity log and rates it."
    resource = Reference(need="Name the resource", description="The id of the resource.")
    supervisor = Choice(
        "Reports to",
        hint="Leave it unchosen for nobody",
        style="select",
        description=(
            "The id of a member who has been granted a position, which is the `author` of their "
            "entries."
        ),
    )

    def prepare(self, actor: Actor) -> None:
        members = (each.member for each in positions.in_force(actor.incident, *POSITIONS))
        self.supervisor.options = {each.person_id: each.shown_name for each in members}


class TakeOn(EntryForm):
    title = "Take on resources"
    intro = "You will read their activity logs and rate them. The command post sees who took whom."
    button = "Take them on"
    once = "resource"
    resource = Choices(
        "Resources with no supervisor",
        need="Tick the ones who report to you",
        description=(
            "The ids of the resources. None may be a part of another resource, hold a position "
            "itself, or report to someone else who holds one."
        ),
    )

    def prepare(self, actor: Actor) -> None:
        free = unsupervised.free_cards(actor)
        self.resource.options = differences.told_apart({each.id: each.label for each in free})
