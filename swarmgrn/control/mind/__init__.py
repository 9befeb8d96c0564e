"""What runs on a robot round its rule: perception before it, and the motors after it."""
