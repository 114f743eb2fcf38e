"""The scale and factors of the crew rating (ICS 224).

The 1996 manual lists no factors for items 9 and 10, so these are our own.
"""

SCALE = {
    "na": "N/A",
    "improve": "Needs to improve",
    "satisfactory": "Satisfactory",
    "superior": "Superior",
}
NEEDS_REMARKS = ("improve",)

# Item 9: each factor's title and guidance.
FACTORS = {
    "safety": (
        "Safe practice",
        "Kept lookouts, escape routes and protective gear without being told.",
    ),
    "fitness": ("Fitness", "Kept up the pace through the whole assignment."),
    "quality": ("Quality of work", "What they built or cleared held, and needed no redoing."),
    "output": ("Amount of work", "Got done what a crew of their size and type should."),
    "gear": ("Tools and equipment", "Came equipped, and looked after what they were issued."),
    "teamwork": ("Teamwork", "Worked as one, and got on with other crews."),
    "conduct": ("Conduct off shift", "Were ready on time, and good neighbors in camp."),
}
# Item 10: the crew's supervisors, who are scored on the same scale.
SUPERVISORS = {
    "boss": "Crew boss",
    "squads": "Squad bosses",
    "representative": "Crew representative",
}
# Items 11 to 13, which are answered in words.
TEXT_ITEMS = {
    "areas": "11. Areas Needing Improvement",
    "outstanding": "12. Names of Outstanding Workers",
    "individuals": "13. Names of Individuals Needing Improvement",
}
