"""Takes the transparency out of a page, and keeps as vectors all that it can. `docs/pdf.md` has the method.

Nothing here knows the printer: `engine/pdf_conversion/` supplies its colours.
"""
