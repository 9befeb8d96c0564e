"""The software round a robot's control rule: perception before it, and motor control after it."""
