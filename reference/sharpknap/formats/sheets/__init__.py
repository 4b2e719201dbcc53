"""Sheets of cells: what the readers of item lists, votes and tables share."""
