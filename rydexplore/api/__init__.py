"""What `import rydexplore` offers. It checks arguments, and leaves the physics to others."""
