"""The columns that an import understands, with their headings in IROC, e-ISuite and rosters."""

from fieldapp.web.importing.tables import Column

COLUMNS = {
    "order_number": Column(
        "Request number",
        "ReqNumber, Order number, Order request number, Request, Resource order, Order, "
        "Req, RO number",
    ),
    "name": Column(
        "Name",
        "ResName, Resource name, Full name, Resource, Volunteer name, Employee name, Member name, "
        "Responder name, Print name, Printed name, Unit name, Volunteer, "
        "Employee, Member, Responder, "
        "Person, Nombre, Nom, AssignmentName, Equipment",
    ),
    "first_name": Column("First name", "Given name, Forename, First, Fname"),
    "last_name": Column("Last name", "Surname, Family name, Last, Lname"),
    "agency": Column(
        "Agency",
        "ResProvAgencyAbbrev, Agency name, Home agency, Organization, Organisation, Org, "
        "Affiliation, "
        "Department, Dept, Company, Employer, Agency or organization, Agency/Org, Group",
    ),
    "vendor": Column("Vendor", "Vendor name, Contractor"),
    "kind": Column("What it is", "ReqCatalogName, Catalog, Resource kind, Resource category"),
    "item": Column("Item name", "FilledCatalogItemName, Kind, Kind/Type, Item, Description"),
    "code": Column("Item code", "FilledCatalogItemCode, Kind code, Position code, Mnemonic"),
    "group": Column("Category", "ReqCategoryName"),
    "resource_type": Column("Type", "Resource type"),
    "position": Column(
        "Position",
        "ICS position, Position title, Position/Title, Role, Job title, Job, Title, Rank",
    ),
    "parent": Column(
        "Part of", "Parent, Parent request, Parent request number, Crew name, Team name, Crew, Team"
    ),
    "leader": Column("Leader", "Leader name, Leader’s name, Crew boss, Crew leader, Operator"),
    "personnel": Column(
        "Number of people",
        "# Personnel, Number of personnel, Total personnel, Personnel, People, Head count, "
        "Crew size, # Pers",
    ),
    "id_number": Column(
        "ID number",
        "ID, Badge number, Badge, Employee ID, Employee number, Member ID, Member number, "
        "Volunteer ID, DSW number",
    ),
    "contact": Column(
        "Phone or radio",
        "Contact, Phone, Phone number, Cell phone, Cell, Mobile, Mobile phone, Telephone, "
        "Contact number",
    ),
    "call_sign": Column("Call sign", "Call, Radio call sign"),
    "home_unit": Column("Home unit", "ResProvUnitCode, Unit ID, Unit code, Home base"),
    "state": Column("Home state", "State"),
    "departure_point": Column("Departure point", "JetPort, Departure city"),
    "departed_at": Column("Time of departure", "MobETD, ETD, Mobilization date"),
    "eta": Column("Expected arrival", "MobETA, ETA, Arrival ETA, Expected"),
    "travel_method": Column("Method of travel", "Travel method, Travel"),
    "assignment": Column("Assignment", "Incident assignment"),
    "qualifications": Column("Qualifications", "Other qualifications, Other quals, Quals, Skills"),
    "pay": Column(
        "Paid or volunteer",
        "Paid/Volunteer, Volunteer/Paid, Pay, Pay status, EmploymentClass, Employment type",
    ),
    "first_day": Column("First work day", "First day, FWD, First day worked"),
    "days": Column("Length of assignment", "Days, Assignment length, Length, LOA"),
    "status": Column("Status", "Assignment status, Resource status"),
    "day": Column(
        "Check-in date",
        "Date in, Date checked in, Sign-in date, Arrival date, Shift date, Work date, Date",
    ),
    "time_in": Column(
        "Time in",
        "Check-in time, Date/Time check-in, Check-in date/time, Date/Time in, Checked in, "
        "Check-in, Sign-in time, "
        "Signed in, Sign in, Clock in, Start time, Arrival time, Arrived, Start, In",
    ),
    "day_out": Column("Date out", "Check-out date, Sign-out date"),
    "time_out": Column(
        "Time out",
        "Check-out time, Date/Time out, Checked out, Check-out, Sign-out "
        "time, Signed out, Sign out, "
        "Clock out, End time, End, Out",
    ),
    "hours": Column("Hours", "Total hours, Hours worked, Hrs, Total hrs"),
    "released_at": Column(
        "Released", "Release date, Actual release date, Demob date, Date released"
    ),
    "remarks": Column("Remarks", "Notes, Note, Comments, Comment"),
}
# The columns that can hold a name. A file needs at least one of them.
NAME_COLUMNS = ("name", "first_name", "last_name")
# The columns that hold a date or a time.
DATE_COLUMNS = (
    "day",
    "day_out",
    "time_in",
    "time_out",
    "first_day",
    "departed_at",
    "eta",
    "released_at",
)
