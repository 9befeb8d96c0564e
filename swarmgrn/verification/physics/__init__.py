"""The robots in MuJoCo. Nothing here imports the simulator, except its `Conditions`."""
