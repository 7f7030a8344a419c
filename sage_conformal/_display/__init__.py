"""Text, LaTeX, pictures, and formulas for other programs."""
