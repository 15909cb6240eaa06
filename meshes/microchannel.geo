// A straight channel, 30 by 1, with thinner cells at its walls and its ends.
// Mesh it with: gmsh -2 microchannel.geo

DefineConstant[ length = 30, along = 60, across = 20 ];

Point(1) = {0, -0.5, 0};     Point(2) = {length, -0.5, 0};
Point(3) = {length, 0.5, 0}; Point(4) = {0, 0.5, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Transfinite Curve{1, 3} = along + 1 Using Bump 0.3;
Transfinite Curve{2, 4} = across + 1 Using Bump 0.3;
Transfinite Surface{1};
Recombine Surface{1};

Physical Curve("inlet") = {4};
Physical Curve("outlet") = {2};
Physical Curve("walls") = {1, 3};
Physical Surface("gas") = {1};
