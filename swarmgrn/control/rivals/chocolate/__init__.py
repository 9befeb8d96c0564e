"""`chocolate`: the state machines of AutoMoDe-Chocolate (Francesca and others, 2015)."""
