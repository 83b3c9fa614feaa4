"""The typelibs that the plug-in loads, by version. Each must be one that GIMP's Windows and macOS builds have."""

FOR_PROCEDURES = {"Babl": "0.1", "Gegl": "0.4", "Gimp": "3.0"}
FOR_DIALOG = {"Gdk": "3.0", "GdkPixbuf": "2.0", "GimpUi": "3.0", "Gtk": "3.0", "Pango": "1.0"}
