"""What compiled loops share: their cache, decorators, random numbers and trigonometry."""
