from fieldapp.core.access.actor import Actor
from fieldapp.field.ratings import crews, privacy
from fieldapp.field.ratings.factors import FACTORS, NEEDS_REMARKS, SCALE
from fieldapp.field.ratings.models import Rating
from fieldapp.forms import Choice, Count, Day, EntryForm, LongText, Reference, SignatureField, Text

_FROM_CHECK_IN = "Position, dates and home unit (from check-in unless you change them)"
_CREW_DETAILS = "Location, dates and shifts (from the incident’s records unless you change them)"
_NAMES = "Name individuals"
_TALK = {
    "share": "Send it to their phone to sign",
    "here": "They sign now, on this phone",
    "declined": "They declined to sign",
}
_NEXT = {**_TALK, "private": "Not yet: keep it from them for now"}


def _factor(block: int) -> Choice:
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
    replaces = Reference()
    resource = Choice("Who are you rating?", need="Choose who you are rating", style="select")
    factor_11 = _factor(11)
    factor_12 = _factor(12)
    factor_13 = _factor(13)
    factor_14 = _factor(14)
    factor_15 = _factor(15)
    factor_16 = _factor(16)
    factor_17 = _factor(17)
    factor_18 = _factor(18)
    factor_19 = _factor(19)
    factor_20 = _factor(20)
    factor_21 = _factor(21)
    factor_22 = _factor(22)
    factor_23 = _factor(23)
    remarks = LongText(
        "Remarks",
        hint="Needed for any 1 or 2",
        need="Say what needs to improve: a 1 or a 2 needs remarks",
        need_when=("factor_", NEEDS_REMARKS),
    )
    signature = SignatureField()
    discussion = Choice("Talk it over with them. Then:", _NEXT)
    their_signature = _their_signature()
    position = Text("Position held on this incident", fold=_FROM_CHECK_IN)
    date_from = Day("First day of the assignment", fold=_FROM_CHECK_IN)
    date_to = Day("Last day of the assignment", fold=_FROM_CHECK_IN)
    home_unit = Text("Their home unit and its address", fold=_FROM_CHECK_IN)

    def prepare(self, actor: Actor) -> None:
        self.discussion.data = self.discussion.data or "share"
        mine = privacy.visible(actor).where(privacy.by(actor), Rating.form == "225")
        rated = privacy.cards_rated_in(mine)
        self.resource.options = {
            each.id: each.person
            + (f" ({each.label})" if each.label != each.person else "")
            + (", already rated by you" if each.id in rated else "")
            for each in privacy.ratable(actor)
        }


def _crew_factor(key: str) -> Choice:
    title, guidance = crews.FACTORS.get(key) or (crews.SUPERVISORS[key], "")
    need = f"Rate “{title}”, or choose N/A" if key in {*crews.FACTORS, "boss"} else ""
    return Choice(title, crews.SCALE, hint=guidance, need=need, style="chips")


class RateCrew(EntryForm):
    title = "Crew rating"
    button = "Sign the rating"
    replaces = Reference()
    resource = Choice("Which crew are you rating?", need="Choose the crew", style="select")
    factor_safety = _crew_factor("safety")
    factor_fitness = _crew_factor("fitness")
    factor_quality = _crew_factor("quality")
    factor_output = _crew_factor("output")
    factor_gear = _crew_factor("gear")
    factor_teamwork = _crew_factor("teamwork")
    factor_conduct = _crew_factor("conduct")
    factor_boss = _crew_factor("boss")
    factor_squads = _crew_factor("squads")
    factor_representative = _crew_factor("representative")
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
    discussion = Choice("Talk it over with the crew boss. Then:", _NEXT)
    their_signature = _their_signature()
    representative = Text("Crew representative", fold=_CREW_DETAILS)
    location = Text("Location of the incident", fold=_CREW_DETAILS)
    shifts = Count("Shifts worked", fold=_CREW_DETAILS)
    date_from = Day("First day of the assignment", fold=_CREW_DETAILS)
    date_to = Day("Last day of the assignment", fold=_CREW_DETAILS)
    home_unit = Text("Their home unit and its address", fold=_CREW_DETAILS)

    def prepare(self, actor: Actor) -> None:
        self.discussion.data = self.discussion.data or "share"
        self.resource.options = {each.id: each.label for each in privacy.ratable_crews(actor)}


class Discuss(EntryForm):
    title = "Record the discussion"
    rating = Reference(need="Name the rating")
    discussion = Choice("After talking it over", _TALK, need="Choose what happened")
    their_signature = _their_signature()


class Acknowledge(EntryForm):
    title = "This rating has been discussed with me"
    intro = "Signing says that you talked it over. It does not say that you agree."
    button = "Sign"
    rating = Reference(need="Name the rating")
    signature = SignatureField()
