// The O-grid of cylinder.geo, with the paper's 100 by 60 cells.
// Mesh it with: gmsh -2 paper-cylinder.geo

around = 100; outward = 60;
Include "cylinder.geo";
