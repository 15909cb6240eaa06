// The gas over a plate: 100 equal cells along x, which is the distance from the plate.
// Mesh it with: gmsh -1 rayleigh.geo

DefineConstant[ cells = 100 ];

Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0};
Line(1) = {1, 2};
Transfinite Curve{1} = cells + 1;

Physical Point("plate") = {1};
Physical Point("outer") = {2};
Physical Curve("gas") = {1};
