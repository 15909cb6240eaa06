// The section of an intake for an air-breathing satellite, in metres: a duct, a funnel and a feed pipe.
// Mesh it with: gmsh -2 intake.geo

DefineConstant[
  mouth = 0.15, // the radius of the duct
  pipe = 0.03,  // and of the feed pipe
  size = 0.02   // the size of the cells in the duct
];

Point(1) = {0, 0, 0, size};
Point(2) = {0.9, 0, 0, size / 2};
Point(3) = {0.9, pipe, 0, size / 2};
Point(4) = {0.8, pipe, 0, size / 2};
Point(5) = {0.5, mouth, 0, size};
Point(6) = {0, mouth, 0, size};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};

Physical Curve("mouth") = {6};
Physical Curve("feed") = {2};
Physical Curve("wall") = {3:5};
Physical Curve("axis") = {1};
Physical Surface("gas") = {1};
