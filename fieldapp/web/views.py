"""The route by which a phone reports that a plan or a message has reached it."""

from flask import abort, request

from fieldapp.core import codes, db
from fieldapp.core.access.actor import confirmed
from fieldapp.core.access.guards import allow, current, incident_blueprint
from fieldapp.journal.deliveries import receipts
from fieldapp.web import receipt_urls

deliveries = incident_blueprint("deliveries")
deliveries.add_app_template_global(receipt_urls.delivery_url, "receipt_for")


@deliveries.post("/received")
@allow(confirmed)
def note() -> tuple[str, int]:
    actor = current()
    named, proof = request.args.get("records", ""), request.args.get("proof", "")
    if not (named.isascii() and codes.is_same_code(proof, receipt_urls.delivery_proof(named))):
        abort(400, "That receipt is not this phone’s.")
    if new := receipts.undelivered(actor, named.split(".")):

        def write() -> None:
            receipts.record_delivery(actor, new)
            receipts.delivered.send(actor, records=new)

        db.write_together(actor.incident.id, write, len(new))
    return "", 204
