"""Checking a controller in a second simulator: its exported C drives wheeled bodies in MuJoCo."""
