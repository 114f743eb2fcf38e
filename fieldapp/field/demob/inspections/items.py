"""The 212's inspection items."""

# Each item's title, by its number on the form.
ITEMS = dict(
    enumerate(
        (
            "Gauges and lights",
            "Seat belts",
            "Glass and mirrors",
            "Wipers and horn",
            "Engine compartment",
            "Fuel system",
            "Steering",
            "Brakes",
            "Drive line U-joints",
            "Springs and shocks",
            "Exhaust system",
            "Frame",
            "Tires and wheels",
            "Coupling devices, emergency exit (buses)",
            "Pump operation",
            "Damage on incident",
            "Other",
        ),
        start=1,
    )
)
# The safety items, starred on the official form. A vehicle that fails one is not released until it
# is repaired.
SAFETY = frozenset({1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13})
RESULTS = {"pass": "Pass", "fail": "Fail", "na": "N/A"}
