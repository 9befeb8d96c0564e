"""A second opinion on a controller: its exported C, driving wheeled bodies in MuJoCo."""
