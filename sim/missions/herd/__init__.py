"""Herding: drive shy targets to their goals."""
