"""The Sage objects that users handle."""
