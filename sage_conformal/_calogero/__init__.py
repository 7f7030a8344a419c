"""The rational Calogero model of a finite reflection group: section IV of the paper."""
