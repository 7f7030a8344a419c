"""Operations on one function: values, derivatives, parts and substitutions."""
