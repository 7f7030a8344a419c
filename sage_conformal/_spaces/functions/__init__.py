"""What is done with one function: values, derivatives, parts and substitutions."""
