"""What every reader of a user's input shares: errors, checks on values, and files."""
