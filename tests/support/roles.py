"""The roles that the access tests act as, and the groups of them that several features share.

A role is a position, like "recorder", or one of these:

- "arrival" has checked in, and is not yet confirmed;
- "member" is confirmed, and holds no position;
- "leader" is a member who leads the crew that the sample records are about. That crew reports to
  "supervisor";
- "outsider" is the chief of another incident;
- "stranger" has joined no incident.
"""

from fieldapp.core.access.permissions import POSITIONS

NOBODY = frozenset()
STAFF = set(POSITIONS)
MEMBERS = STAFF | {"member", "leader"}
JOINED = MEMBERS | {"arrival"}
EVERYONE = JOINED | {"outsider", "stranger"}

CHIEFS = {"planning_chief", "incident_commander"}
OPERATIONS = CHIEFS | {"operations_chief"}
LOGISTICS = CHIEFS | {"logistics_chief"}
FINANCE = CHIEFS | {"finance_chief"}
RECORDERS = CHIEFS | {"recorder", "resources", "staging"}
TRACKERS = RECORDERS | {"operations_chief"}
TIMEKEEPERS = CHIEFS | {"recorder", "resources", "time", "finance_chief"}
INSPECTORS = LOGISTICS | {"ground_support"}
APPROVERS = OPERATIONS | LOGISTICS | FINANCE
DEMOB = CHIEFS | {"demob"}
DOCUMENTATION = CHIEFS | {"documentation"}
REVIEWERS = CHIEFS | {"recorder", "resources", "demob", "documentation"}
OVERSEERS = APPROVERS | {"supervisor", "branch_director", "air_operations", "staging"}
SUPERVISORS = OVERSEERS | {"leader"}
