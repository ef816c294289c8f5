"""What if: grids, goal seek and simulation, all as cases of the one array solver."""
