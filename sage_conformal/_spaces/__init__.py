"""Phase spaces, the charts in which users see them, and what a model must supply."""
