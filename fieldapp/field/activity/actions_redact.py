"""The rule for redacting a line. `journal.redaction` does the part that is in the journal."""

from collections.abc import Collection

from fieldapp.core.access.actor import manages
from fieldapp.field.activity import access, forms
from fieldapp.field.activity.models import LogLine
from fieldapp.journal import Context, kind, redaction
from fieldapp.journal.models import UnappliedEntry
from fieldapp.journal.redaction import PLACEHOLDER, Words
from fieldapp.resources import holders, lookup

_LINE_KINDS = ("log", "log.correct")

redaction.register_words("log", Words("text", keeps=("resource", "at", "at_date")))
redaction.register_words("log.correct", Words("text", keeps=("at", "at_date"), follows="line"))
# The reason for crossing a line out may well quote it.
redaction.register_words("log.strike", Words("reason", follows="line"))


@kind("log.redact", forms.Redact, write=manages, read=access.may_read_entry)
def redact(context: Context, form: forms.Redact) -> None:
    """Remove the text and place of a line of an activity log for good, along with those of its
    earlier and later corrections and of its refused, held and carried copies. The line stays, with
    who redacted it, when and why, and a signed log becomes amended. The Planning Section Chief and
    the Incident Commander may send it.
    """
    lines, unapplied = _find_versions(context, form.line.data), _unapplied_lines(context)
    named = [each for each in unapplied if each.id == form.line.data]
    # After a restore, the redaction goes in even if the line is not back, so as to keep it out.
    if not (lines or named or context.proven):
        context.missing("line", form.line.data, "a log line")
    found = {each.id for each in lines}
    found.update(each.id for each in (*named, *_copies_among(unapplied, lines)))
    ids = found.union(context.recall("lines", sorted(found)))
    # After a restore, some of those may be lines that the named one does not lead to as yet.
    for key in sorted(ids - found):
        lines += _find_versions(context, key)
    redaction.redact(context, ids.union(each.id for each in lines), form.reason.data)
    for line in lines:
        line.text, line.place = PLACEHOLDER, ""
        line.struck_for = line.struck_for and PLACEHOLDER
        line.redaction = redaction.find_notice(context.incident, line.id)
        line.save()
    context.entry.subject = context.recall("subject", _card_id(context, lines[0]) if lines else "")
    context.mark_late(False)


def _find_versions(context: Context, line_id: str) -> list[LogLine]:
    """Return the first version of a line, then all its corrections, or [] if there is no line."""
    first = LogLine.with_key(line_id)
    if first is None or first.keeper.incident_id != context.incident.id:
        return []
    while first.replaces:
        first = LogLine.get_by_id(first.replaces)
    found = latest = [first]
    in_log = LogLine.select().where(LogLine.keeper << first.keeper.ids).order_by(LogLine.seq)
    while latest := list(in_log.where(LogLine.replaces << [each.id for each in latest])):
        found = [*found, *latest]
    return found


def _unapplied_lines(context: Context) -> list[UnappliedEntry]:
    here = UnappliedEntry.incident == context.incident
    return list(UnappliedEntry.select().where(here, UnappliedEntry.kind << _LINE_KINDS))


def _copies_among(
    unapplied: list[UnappliedEntry], lines: Collection[LogLine]
) -> list[UnappliedEntry]:
    """Return the refused and held lines in which one of the lines' authors wrote the same text."""
    written = {(key, line.text) for line in lines for key in line.author.ids}
    return [
        each
        for each in unapplied
        if (each.author_id, redaction.text_of(each.fields, "text")) in written
    ]


def _card_id(context: Context, line: LogLine) -> str:
    """Return the id of the card whose log has the line, or "" if its keeper has not checked in."""
    card = lookup.find_card(context.actor, line.resource_id or "")
    return holders.card_for_person(line.keeper, card).id if card else ""
