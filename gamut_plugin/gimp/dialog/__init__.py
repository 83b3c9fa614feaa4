"""The procedures' dialogs. Only these modules load GTK."""
