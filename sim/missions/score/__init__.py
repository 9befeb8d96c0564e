"""A mission that an arena file states, as the weighted sum of its `[[score]]` terms."""
