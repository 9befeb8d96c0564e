"""Imperfect robots: noisy wheels and senses, a lossy radio, and faults."""
