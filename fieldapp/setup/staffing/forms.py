"""The entry forms for positions, invitations and phones."""

from fieldapp.core.access.permissions import RANKS, TITLES
from fieldapp.forms import Choice, EntryForm, Hidden, Reference, Text, Tick

_PERSON_ID = (
    "The person's id as a member, which is the `author` of their entries, or their card's id."
)


def _position() -> Choice:
    return Choice("Position", TITLES, need="Choose a position", style="select")


class WithdrawPosition(EntryForm):
    title = "Withdraw a position"
    button = "Withdraw"
    member = Reference(need="Name the member", description=_PERSON_ID)
    position = _position()


class DeclinePosition(WithdrawPosition):
    title = "Do not grant a position"
    button = "Do not grant it"


class GrantPosition(WithdrawPosition):
    title = "Grant a position"
    button = "Grant"
    first = ("name",)
    member = Reference(
        description=f"{_PERSON_ID} For someone with no phone, `name` can be sent instead."
    )
    name = Text(
        "Their name",
        hint="They show on the 203, and need no phone",
        need="Enter their name",
        when=("member", ("",)),
        description="It names someone with no phone, who is added to the incident if they are new.",
        attrs={"autocapitalize": "words", "autocomplete": "off"},
    )
    rank = Choice(
        "Held as",
        {"": "The holder", **RANKS},
        style="chips",
        hint="This shows in the action plan. A deputy or trainee can do all that the holder can",
        description="By default, they are the position's holder.",
    )


class Rename(EntryForm):
    title = "Correct a person’s name"
    intro = "What they have already written and signed keeps the name that it had."
    member = Reference(description=f"{_PERSON_ID} By default, the sender.")
    name = Text("Name", need="Enter the name", attrs={"autocapitalize": "words"})


class Invite(EntryForm):
    title = "Invite someone to a position"
    intro = "You get a QR code that works once, within 24 hours."
    button = "Make the invitation"
    leads_to = "staffing.invitation"
    position = _position()


class Move(EntryForm):
    title = "Move to a new phone"
    intro = "You get a QR code for the new phone to scan. It works once, within 24 hours."
    button = "Make the code"
    leads_to = "staffing.invitation"
    member = Reference(
        need="Name the member",
        description="The id of the member who is moving, which is the `author` of their entries.",
    )
    keep_old = Tick("Keep the old one working too", hint="Otherwise it is blocked after the move")


class CancelInvitation(EntryForm):
    title = "Cancel an invitation"
    button = "Cancel it"
    invitation = Reference(
        need="Name the invitation",
        description="The id of the `invitation` or `invitation.move` entry that made it.",
    )


class Accept(EntryForm):
    title = "Accept an invitation"
    button = "Accept"
    invitation = Reference(
        need="Name the invitation",
        description="The invitation's id, from the page that its link opens.",
    )
    ticket = Hidden(
        need="Open the invitation’s link on this phone",
        description="The proof that this phone opened the link, from the page that the link opens.",
    )
    name = Text("Your name", need="Enter your name", attrs={"autocomplete": "name"})


class Revoke(EntryForm):
    title = "Block a lost phone"
    intro = "It reads nothing more. Whatever it still sends is held for you to review."
    button = "Block it"
    device = Reference(need="Name the phone", description="The id of the device to cut off.")


class SignOut(EntryForm):
    title = "Sign out of this phone"
    intro = (
        "Your pages and drafts are wiped from it. Anything not yet sent stays, and still goes in "
        "under your name. To get back in, you will need a code from the command post."
    )
    button = "Sign out"
