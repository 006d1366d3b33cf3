"""What the command `rydexplore` needs besides the physics: its servers and its tables."""
