"""What the command `rydexplore` needs besides the physics: servers, tables and a terminal."""
