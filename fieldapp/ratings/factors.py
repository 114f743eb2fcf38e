"""Blocks 11 to 23. The titles are the form's; the guidance is our own."""

SCALE = {"na": "N/A", "1": "1", "2": "2", "3": "3", "4": "4", "5": "5"}
MEANINGS = {
    "na": "Did not apply",
    "1": "Unacceptable",
    "2": "Needs improvement",
    "3": "Met standards",
    "4": "Fully successful",
    "5": "Exceeded expectations",
}
NEEDS_REMARKS = ("1", "2")

FACTORS = {
    11: ("Knowledge of the job", "Knew the work, and passed that on to others."),
    12: ("Performance and results", "Finished good work, on time."),
    13: ("Planning and preparedness", "Looked ahead, set priorities and came ready."),
    14: ("Using resources", "Wasted no time, gear, money or people."),
    15: ("Adaptability and attitude", "Stayed steady and willing when the plan changed."),
    16: ("Communication skills", "Listened, and was clear in person, by radio and in writing."),
    17: ("Ability to work on a team", "Pulled their weight and helped settle differences."),
    18: ("Consideration for personnel", "Noticed what people needed, and gave them credit."),
    19: ("Directing others", "Gave clear tasks, delegated and followed up."),
    20: ("Judgment under stress", "Weighed the facts and the risk, then decided in time."),
    21: ("Initiative", "Saw what needed doing without being told."),
    22: ("Physical ability for the job", "Stayed fit for duty, and managed fatigue in others."),
    23: ("Adherence to safety", "Spotted hazards and kept everyone to safe practice."),
}
