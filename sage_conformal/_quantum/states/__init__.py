"""Wave functions, the levels of the spherical system, and matrices of charges on them."""
