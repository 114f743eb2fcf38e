"""ICS 221: demobilization check-out.

Demob starts a check-out for a resource, each ticked unit signs it off or holds it, and Demob signs
last to release the resource. "Demob" is anyone who may demobilize: the Demobilization Unit Leader,
the Planning Section Chief and the Incident Commander.
"""
