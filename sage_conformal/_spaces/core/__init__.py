"""The phase space, and what a chart, an atlas and a model must supply to it."""
