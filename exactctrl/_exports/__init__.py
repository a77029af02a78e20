"""Each module here maps one area's modules to the public names they define."""
