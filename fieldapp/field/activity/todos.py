"""Reminds someone to sign a period's log, once that period or their shift is over."""

from collections.abc import Iterator

from peewee import ModelSelect

from fieldapp.core import clock, db
from fieldapp.core.access.actor import Actor
from fieldapp.core.incidents.periods import Period
from fieldapp.field.activity.models import LogLine, SignedLog
from fieldapp.field.hours.own_shift import shift_switch
from fieldapp.resources import actor_cards
from fieldapp.web.switches import Switch, after, during, moment, until
from fieldapp.web.templating import cached_url_for
from fieldapp.web.todos import Todo, Urgency

# Every page provides for this many future periods, in which only the phone may have lines.
_PERIODS_AHEAD = 4


@db.prepared
def _lines_in_force(keeper_id: str) -> "ModelSelect[LogLine]":
    theirs = LogLine.select(LogLine.at, LogLine.resource).where(LogLine.keeper == keeper_id)
    return theirs.where(LogLine.struck_at.is_null())


_signatures = db.prepared(
    lambda keeper: SignedLog.select(SignedLog.at, SignedLog.resource).where(
        SignedLog.keeper == keeper
    )
)


def find_todos(actor: Actor) -> Iterator[Todo]:
    """Yield each period whose log is unsigned, or could come to be while the phone is away."""
    card = actor_cards.main_card(actor)
    if card is None and actor.positions:
        # A log cannot be signed before checking in, which staff need not do.
        return
    schedule = actor.incident.schedule
    stay = actor_cards.current_cards(actor)
    earlier = {key for each in actor_cards.cards_of(actor) if each not in stay for key in each.ids}
    written, signed = (
        {
            schedule.at(row.at)
            for key in actor.member.ids
            for row in rows_of(key)
            if row.resource_id not in earlier
        }
        for rows_of in (_lines_in_force, _signatures)
    )
    now = schedule.at(clock.now())
    coming = schedule.starting_at(schedule.before(now).start, _PERIODS_AHEAD + 2)
    checked_in = () if card else (after("checkin", self_="yes"),)
    for period in sorted({*written, *coming} - signed):
        when = (*checked_in, *_unsigned_switches(period, has_lines=period in written))
        if card and card.gone:
            yield _todo(actor, period, when)
            continue
        yield _todo(actor, period, (during(period.end), *when))
        if period >= now:
            yield _todo(actor, period, (shift_switch(card, on=False), *when))


def _unsigned_switches(period: Period, *, has_lines: bool) -> Iterator[Switch]:
    if not has_lines:
        yield after("log", resource="", _since=moment(period.start), _before=moment(period.end))
    yield until("log.sign", resource="", period=period.key)


def _todo(actor: Actor, period: Period, when: tuple[Switch, ...]) -> Todo:
    return Todo(
        f"log {moment(period.start)}",
        Urgency.OWN_LOG,
        "Sign your log",
        actor.incident.schedule.label(period),
        icon="pen",
        url=f"{cached_url_for('activity.own_log')}#scan-{moment(period.start)}",
        when=when,
        page="activity.own_log",
    )
