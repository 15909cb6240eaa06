// The section of a vacuum chamber, 500 mm long and 300 mm across, in millimetres. Gas leaks in through a hole in
// one end, and a pump takes it through a port in the other. Mesh it with: gmsh -2 chamber.geo

DefineConstant[
  leak = 2,    // the radius of the hole
  port = 32,   // the radius of the port
  neck = 60,   // and its length
  coarse = 35  // the size of the cells in the chamber
];

Point(1) = {0, 0, 0, leak / 2};
Point(2) = {500 + neck, 0, 0, port / 3};
Point(3) = {500 + neck, port, 0, port / 3};
Point(4) = {500, port, 0, port / 4};
Point(5) = {500, 150, 0, coarse};
Point(6) = {0, 150, 0, coarse};
Point(7) = {0, leak, 0, leak / 2};
Point(8) = {250, 0, 0, coarse};

Line(1) = {1, 8};
Line(8) = {8, 2};
For i In {2:7}
  Line(i) = {i, i % 7 + 1};
EndFor
Curve Loop(1) = {1, 8, 2:7};
Plane Surface(1) = {1};

Physical Curve("leak") = {7};
Physical Curve("pump") = {2};
Physical Curve("wall") = {3:6};
Physical Curve("axis") = {1, 8};
Physical Surface("gas") = {1};
