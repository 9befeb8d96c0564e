"""The robots in MuJoCo. Nothing here imports the simulator, save its `Conditions`."""
