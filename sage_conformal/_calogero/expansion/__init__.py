"""In which chart the functions of a Calogero model are written out, and at what cost."""
