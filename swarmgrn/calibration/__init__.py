"""Fitting the conditions of a robot to its logged commands and poses."""
