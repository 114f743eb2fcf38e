"""The scale and the rating factors of the 225, which are its blocks 11 to 23.

The guidance is our own wording, and the titles for phones are shorter than the official ones.
"""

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

# By block number: the title and the guidance that phones show.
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

# Each factor's title on the official form, then our own words for a 1, a 3 and a 5.
ON_PAPER = {
    11: (
        "Knowledge of the Job/ Professional Competence",
        "Did not know the basics of the position, and did not ask or learn.",
        "Knew the position well enough to work unaided, and answered others’ questions.",
        "Was the one whom others asked. Solved problems beyond the position.",
    ),
    12: (
        "Ability To Obtain Performance/Results",
        "Work came late, or had to be done again by someone else.",
        "Assignments were finished properly and when they were needed.",
        "Delivered more or better than was asked, even when it was hard.",
    ),
    13: (
        "Planning/Preparedness",
        "Came unready, and was surprised by things that could be foreseen.",
        "Came ready, knew what came next, and did first things first.",
        "Saw trouble early, and had a fallback in place before it came.",
    ),
    14: (
        "Using Resources",
        "Left people idle, or wasted or lost gear and supplies.",
        "Matched people and gear to the task, and accounted for them.",
        "Got a great deal done with little, and freed what others needed.",
    ),
    15: (
        "Adaptability/Attitude",
        "Resisted changes of plan, and brought others down.",
        "Took new assignments in stride, and stayed willing.",
        "Turned setbacks around quickly, and lifted those nearby.",
    ),
    16: (
        "Communication Skills",
        "Messages were unclear or missing. Did not hear people out.",
        "Briefings, radio traffic and paperwork were clear and timely.",
        "Made hard things plain to any audience, and checked that they were understood.",
    ),
    17: (
        "Ability To Work on a Team",
        "Worked apart, or caused friction that slowed the work.",
        "Did a fair share, and got on with other units.",
        "Drew people from different agencies into one team.",
    ),
    18: (
        "Consideration for Personnel/Team Welfare",
        "Overlooked people’s rest, food, worries or good work.",
        "Saw that people were looked after, and thanked them.",
        "Went out of their way for people, and stood up for them.",
    ),
    19: (
        "Directing Others",
        "People did not know what was wanted, and nobody checked.",
        "Gave clear tasks, let people do them, and followed up.",
        "People did their best work for them, and grew in the job.",
    ),
    20: (
        "Judgment/Decisions Under Stress",
        "Froze, or acted without weighing the risk.",
        "Made sensible calls in time, on what was known.",
        "Stayed clear-headed at the worst moments, and chose well.",
    ),
    21: (
        "Initiative",
        "Waited to be told, even for plain needs.",
        "Started what needed doing, within their authority.",
        "Found and fixed problems that nobody else had seen.",
    ),
    22: (
        "Physical Ability for the Job",
        "Was not fit for the duty, or ignored fatigue.",
        "Kept up with the work, and rested when it was due.",
        "Stayed strong throughout, and kept others fit for duty too.",
    ),
    23: (
        "Adherence to Safety",
        "Took or allowed needless risks.",
        "Followed safe practice, and saw that others did.",
        "Hunted out hazards, and made the work safer for everyone.",
    ),
}
