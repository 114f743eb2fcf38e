"""The entry forms for rating a person or a crew, and for recording the discussion of a rating."""

from fieldapp.core.access.actor import Actor
from fieldapp.field.ratings import crews, privacy
from fieldapp.field.ratings.factors import FACTORS, NEEDS_REMARKS, SCALE
from fieldapp.field.ratings.models import Rating
from fieldapp.forms import Choice, Count, Day, EntryForm, LongText, Reference, SignatureField, Text
from fieldapp.resources import differences

_FROM_CHECK_IN = "Change position, dates or home unit"
_CREW_DETAILS = "Location, dates and shifts (from the incident’s records unless you change them)"
_NAMES = "Name individuals"
_DISCUSSION_OUTCOMES = {
    "share": "Send it to their phone to sign",
    "here": "They sign now, on this phone",
    "declined": "They declined to sign",
}
_DISCUSSION_OR_PRIVATE = {**_DISCUSSION_OUTCOMES, "private": "Not yet: keep it from them for now"}

# Descriptions for the API reference, of the fields that the 225 and the 224 share.
_REPLACES = (
    "To amend a rating, the id of the entry that made it. It must be the sender's own rating, on "
    "the same form and of the same person."
)
_DISCUSSION = (
    "What happened when the rating was discussed. Any answer but `private` lets the rated person "
    "see it. By default, it is `private`."
)
_DATE_FROM = "By default, this is the day on which the resource checked in."
_DATE_TO = (
    "By default, this is the day of the resource's release, or else the day on which the entry was "
    "saved. It must not be before the first day."
)
_HOME_UNIT = "By default, this is the agency, home unit and address given at check-in."


def _factor_field(block: int) -> Choice:
    title, guidance = FACTORS[block]
    need = f"Rate “{title}”, or choose N/A"
    return Choice(f"{block}. {title}", SCALE, hint=guidance, need=need, style="scale")


def _their_signature() -> SignatureField:
    return SignatureField(
        "Their signature: “This rating has been discussed with me”",
        own=False,
        when=("discussion", ("here",)),
    )


class Rate(EntryForm):
    title = "Performance rating"
    button = "Sign the rating"
    replaces = Reference(description=_REPLACES)
    resource = Choice(
        "Who are you rating?",
        need="Choose who you are rating",
        hint="Rate only how they did on this incident",
        style="select",
        description=(
            "The id of the resource whose person is rated. For a unit or team, that is its leader."
        ),
    )
    factor_11 = _factor_field(11)
    factor_12 = _factor_field(12)
    factor_13 = _factor_field(13)
    factor_14 = _factor_field(14)
    factor_15 = _factor_field(15)
    factor_16 = _factor_field(16)
    factor_17 = _factor_field(17)
    factor_18 = _factor_field(18)
    factor_19 = _factor_field(19)
    factor_20 = _factor_field(20)
    factor_21 = _factor_field(21)
    factor_22 = _factor_field(22)
    factor_23 = _factor_field(23)
    remarks = LongText(
        "Remarks",
        hint="Needed for any 1 or 2",
        need="Say what needs to improve: a 1 or a 2 needs remarks",
        need_when=("factor_", NEEDS_REMARKS),
    )
    signature = SignatureField()
    discussion = Choice(
        "Talk it over with them. Then:", _DISCUSSION_OR_PRIVATE, description=_DISCUSSION
    )
    their_signature = _their_signature()
    position = Text(
        "Position held on this incident",
        fold=_FROM_CHECK_IN,
        description=(
            "By default, this is the position or else the assignment given at check-in, "
            "or for a unit's leader “Leader of” and the unit's name."
        ),
    )
    date_from = Day("First day of the assignment", fold=_FROM_CHECK_IN, description=_DATE_FROM)
    date_to = Day("Last day of the assignment", fold=_FROM_CHECK_IN, description=_DATE_TO)
    home_unit = Text("Their home unit and its address", fold=_FROM_CHECK_IN, description=_HOME_UNIT)

    def prepare(self, actor: Actor) -> None:
        self.discussion.data = self.discussion.data or "share"
        own_ratings = privacy.visible_ratings(actor).where(
            privacy.rated_by(actor), Rating.form == "225"
        )
        rated = privacy.cards_rated_in(own_ratings)
        labels = {
            each.id: each.person + (f" ({each.label})" if each.label != each.person else "")
            for each in privacy.ratable(actor)
        }
        self.resource.options = {
            key: label + (", already rated by you" if key in rated else "")
            for key, label in differences.told_apart(labels).items()
        }


def _crew_factor_field(key: str) -> Choice:
    title, guidance = crews.FACTORS.get(key) or (crews.SUPERVISORS[key], "")
    need = f"Rate “{title}”, or choose N/A" if key in {*crews.FACTORS, "boss"} else ""
    description = "" if need else "By default, this is `na`."
    return Choice(
        title, crews.SCALE, hint=guidance, need=need, style="chips", description=description
    )


class RateCrew(EntryForm):
    title = "Crew rating"
    button = "Sign the rating"
    replaces = Reference(description=_REPLACES)
    resource = Choice(
        "Which crew are you rating?",
        need="Choose the crew",
        style="select",
        description="The id of the crew, or of any other resource that is not one person.",
    )
    factor_safety = _crew_factor_field("safety")
    factor_fitness = _crew_factor_field("fitness")
    factor_quality = _crew_factor_field("quality")
    factor_output = _crew_factor_field("output")
    factor_gear = _crew_factor_field("gear")
    factor_teamwork = _crew_factor_field("teamwork")
    factor_conduct = _crew_factor_field("conduct")
    factor_boss = _crew_factor_field("boss")
    factor_squads = _crew_factor_field("squads")
    factor_representative = _crew_factor_field("representative")
    areas = LongText(
        "Areas needing improvement",
        need="Say what needs to improve",
        need_when=("factor_", crews.NEEDS_REMARKS),
    )
    outstanding = LongText(
        "Outstanding workers", hint="Their names, and what they did", fold=_NAMES
    )
    individuals = LongText(
        "Individuals needing improvement", hint="Their names, and in what", fold=_NAMES
    )
    remarks = LongText("Remarks")
    signature = SignatureField()
    discussion = Choice(
        "Talk it over with the crew boss. Then:", _DISCUSSION_OR_PRIVATE, description=_DISCUSSION
    )
    their_signature = _their_signature()
    representative = Text(
        "Crew representative",
        fold=_CREW_DETAILS,
        description="The name of the crew's representative.",
    )
    location = Text("Location of the incident", fold=_CREW_DETAILS)
    shifts = Count(
        "Shifts worked",
        fold=_CREW_DETAILS,
        description=(
            "By default, this is the number of shifts that the crew recorded. It is "
            "left blank if there are none, or if any of them is flagged."
        ),
    )
    date_from = Day("First day of the assignment", fold=_CREW_DETAILS, description=_DATE_FROM)
    date_to = Day("Last day of the assignment", fold=_CREW_DETAILS, description=_DATE_TO)
    home_unit = Text("Their home unit and its address", fold=_CREW_DETAILS, description=_HOME_UNIT)

    def prepare(self, actor: Actor) -> None:
        self.discussion.data = self.discussion.data or "share"
        self.resource.options = differences.told_apart(
            {each.id: each.label for each in privacy.ratable_crews(actor)}
        )


class Discuss(EntryForm):
    title = "Record the discussion"
    rating = Reference(
        need="Name the rating",
        description="The id of the `rating` or `rating.crew` entry that the sender signed.",
    )
    discussion = Choice(
        "After talking it over",
        _DISCUSSION_OUTCOMES,
        need="Choose what happened",
        description=(
            "What happened when the rating was discussed. Any answer lets the rated person see it."
        ),
    )
    their_signature = _their_signature()


class Acknowledge(EntryForm):
    title = "This rating has been discussed with me"
    intro = "Signing says that you talked it over. It does not say that you agree."
    button = "Sign"
    rating = Reference(
        need="Name the rating",
        description=(
            "The id of the `rating` or `rating.crew` entry that was shared with the sender."
        ),
    )
    signature = SignatureField()
