"""Judging results: indicators, statistics, reference fronts and choosing from a front."""
