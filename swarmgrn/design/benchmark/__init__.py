"""The suite: fixed scenes, on which controllers are scored and methods are trained."""
