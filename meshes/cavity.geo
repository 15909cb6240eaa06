// The unit square with a lid on top, in equal quadrilaterals.
// Mesh it with: gmsh -2 cavity.geo

DefineConstant[ cells = 45 ]; // along each side

Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2};     Line(2) = {2, 3};     Line(3) = {3, 4};     Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Transfinite Curve{1:4} = cells + 1;
Transfinite Surface{1};
Recombine Surface{1};

Physical Curve("lid") = {3};
Physical Curve("walls") = {1, 2, 4};
Physical Surface("gas") = {1};
