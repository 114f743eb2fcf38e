"""The forms and pages of the ICS sections, most of them built on the desk-form engine."""
