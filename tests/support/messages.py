"""A check that an error comes from the package and names a cause."""


def is_clear(error):
    """It is a sentence of this package, and no accident inside it."""
    trace = error.__traceback__
    while trace.tb_next:
        trace = trace.tb_next
    module = trace.tb_frame.f_globals["__name__"]
    return module.startswith("sage_conformal") and len(str(error).split()) > 3
