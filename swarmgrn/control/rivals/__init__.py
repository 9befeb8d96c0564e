"""The controllers that a gene network is compared with."""
