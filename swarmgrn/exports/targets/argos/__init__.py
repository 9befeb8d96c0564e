"""`--for argos`: an e-puck controller round the C, and the experiment file of its arena."""
