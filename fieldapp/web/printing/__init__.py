"""Generating PDFs and spreadsheets, without holding up sync."""
