// Sod's shock tube: 100 equal cells from x = 0 to 1, with the diaphragm in the middle.
// Mesh it with: gmsh -1 sod.geo

DefineConstant[ cells = 100 ]; // an even number

Point(1) = {0, 0, 0}; Point(2) = {0.5, 0, 0}; Point(3) = {1, 0, 0};
Line(1) = {1, 2}; Line(2) = {2, 3};
Transfinite Curve{1, 2} = cells / 2 + 1;

Physical Point("left") = {1};
Physical Point("right") = {3};
Physical Curve("driver") = {1};
Physical Curve("driven") = {2};
