"""Scripts for the original graphgenpy import this module. It has nothing that they use."""
