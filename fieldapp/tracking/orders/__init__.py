"""Ordered resources: importing them as expected cards, and matching arrivals to those cards.

A file goes through `importer`: `roster` parses it into orders, `import_plan` matches those to the
incident's cards, and `row_writer` applies the resulting `order.import` entries.
"""
