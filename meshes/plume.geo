// The section of a conical nozzle, and of the space between it and a plate far behind it, in millimetres.
// Mesh it with: gmsh -2 plume.geo

DefineConstant[
  distance = 400, // from the throat to the plate
  plate = 500     // the radius of the plate
];

// The nozzle is three blocks of quadrilaterals. These are their ends, from the inlet to the exit.
x[] = {-3, -1.2, 0, 5};
radius[] = {1.2, 1.2, 0.4, 1.8};
along[] = {4, 9, 19};
growth[] = {1, 0.87, 1.09};
For i In {0:3}
  Point(1 + i) = {x[i], 0, 0, 0.4};
  Point(11 + i) = {x[i], radius[i], 0, 0.15};
  Line(1 + i) = {11 + i, 1 + i};
  Transfinite Curve{1 + i} = 11 Using Progression 1.25;
EndFor
For i In {0:2}
  Line(11 + i) = {1 + i, 2 + i};
  Line(21 + i) = {11 + i, 12 + i};
  Transfinite Curve{11 + i, 21 + i} = along[i] Using Progression growth[i];
  Curve Loop(1 + i) = {1 + i, 11 + i, -(2 + i), -(21 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor
Transfinite Surface{1:3};
Recombine Surface{1:3};

// The nozzle is the end of a tube, which reaches back to the edge of the space.
Point(21) = {distance, 0, 0, distance / 32};
Point(22) = {distance, plate, 0, plate / 8};
Point(23) = {-distance / 4, plate, 0, plate / 4};
Point(24) = {-distance / 4, 2.3, 0, distance / 10};
Point(25) = {5, 2.3, 0, 0.4};
Line(31) = {4, 21};
For i In {1:4}
  Line(31 + i) = {20 + i, 21 + i};
EndFor
Line(36) = {25, 14};
Curve Loop(4) = {4, 31:36};
Plane Surface(4) = {4};

Physical Curve("inlet") = {1};
Physical Curve("nozzle") = {21:23, 35, 36};
Physical Curve("plate") = {32};
Physical Curve("space") = {33, 34};
Physical Curve("axis") = {11:13, 31};
Physical Surface("gas") = {1:4};
