"""Puts finished pieces on sheets, with crop marks and captions. It moves device values, and never maps them."""
