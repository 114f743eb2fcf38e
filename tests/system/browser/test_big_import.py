from tests.support import heavy


def test_the_page_of_a_big_import_follows_it_to_its_report(live, new_phone):
    desk = new_phone().join(live, "recorder", "Rae").go("import")
    file = {"name": "roster.csv", "mimeType": "text/csv", "buffer": heavy.roster(2020)}
    desk.page.locator("[type=file]").set_input_files(file)
    desk.tap("Preview")
    desk.tap("Import")
    desk.page.wait_for_url("**/progress")
    desk.sees("See who is expected")
    desk.sees("2,020 resources: 2,020 new")
