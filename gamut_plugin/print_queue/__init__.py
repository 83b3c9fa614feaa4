"""Sends device values to a CUPS print queue, at their own size and with colour management off."""
