"""Who is who on an incident: the cards of resources, their teams, their people and head counts.

The modules of this package use these words:

- A check-in is one row of `Resource`, with the values that were entered for it. A row may also be
  an order that has not arrived, a name on a crew's list, or a team formed on the incident.
- A card is one stay of a resource, as pages show it. It is usually one check-in. When check-ins are
  merged, one of them is the kept card, and the others are merged away and point to it.
- A unit is any card that is not a person's: a crew, a machine or a team. A team is any unit with
  other cards in it, which are its parts. A formed team is different: it was put together on the
  incident, and its members point to it by `Resource.team` and are not its parts.
- A card's holder is the person that it is, or who leads it.
- A decision is a merge, a move, a hand-over or the like, stored as a `Decision`.

Phones send their entries in any order, so a rule never sets a card's team, merges or head count. It
writes on one check-in or records a decision, and then calls `settling.settle`. That replays the
decisions in the order they were saved, and stores the outcome in the cards' columns. Pages read
only those columns.

The tables:

- `models`: cards, their history, and decisions. `card_properties` has a card's simple properties.
- `vocabulary`: the kinds and statuses of resources.
- `limits`: the incident's thresholds for warnings.

What rules and pages call:

- `lookup`: finds the card that an entry or a page names.
- `actor_cards`: says which cards a person holds, leads, supervises or answers for.
- `holders`: finds the person that an entry means, and who led a unit when.
- `decisions`: records a decision, and refuses one that cannot take effect.
- `hierarchy`: walks up and down the stored teams.
- `current_status`: computes a card's status and place from its history.
- `duplicates`: finds likely duplicates for a recorder to merge.
- `signals`: lets other features react to check-ins and merges.

Settling, in the order that it runs (start reading at `settling`, which drives the rest):

1. `cluster` loads the check-ins and decisions that bear on one another.
2. `replay` plays them in saved order. `tree` holds the merges and teams as it goes, and `pairing`
   merges the parts that are on two lists.
3. `replay_outcome` computes each card's columns, with `leaders` (who leads it), `people` (which
   members are one person), `merged_answers` (whose answers it shows), `inheritance` (which team's
   history it shares) and `headcount`.
4. `replay_conflicts` describes, for staff, the decisions that could not take effect.

Comparing what people typed:

- `spelling`: names and request numbers.
- `similarity`: whole check-ins.

Reading many cards at once:

- `card_cache`: every card of an incident, cached.
- `summaries`: a few columns of each card, for long lists.
- `census`: resources and people for totals, with nobody counted twice.
- `incident_size`: whether an incident is large enough for its files to be slow.
"""
