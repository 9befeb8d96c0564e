"""The pattern controller: a gene network draws a pattern, and the robots settle on it."""
