"""Tables that answer questions about walls: distance, nearness, routes and regions."""
