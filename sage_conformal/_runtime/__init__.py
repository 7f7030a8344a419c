"""What every layer may need: errors, limits on time and memory, interrupts and progress bars."""
