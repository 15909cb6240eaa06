// A cylinder of radius 1 in a stream along +x: an O-grid of quadrilaterals, thin at the wall.
// Mesh it with: gmsh -2 cylinder.geo

DefineConstant[
  around = 96,   // cells round the cylinder, a multiple of 4
  outward = 64,  // cells from the wall to the far field
  growth = 1.075 // the ratio of one cell's thickness to that of the one inside it
];
front = 3.6; back = 7; side = 6.5; // distances to the far field

Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};    Point(3) = {0, 1, 0};    Point(4) = {-1, 0, 0};     Point(5) = {0, -1, 0};
Point(6) = {back, 0, 0}; Point(7) = {0, side, 0}; Point(8) = {-front, 0, 0}; Point(9) = {0, -side, 0};

For i In {0:3}
  next = (i + 1) % 4;
  Circle(1 + i) = {2 + i, 1, 2 + next};
  Ellipse(5 + i) = {6 + i, 1, (i == 0 || i == 3) ? 6 : 7, 6 + next};
  Line(9 + i) = {2 + i, 6 + i};
EndFor
For i In {0:3}
  Curve Loop(1 + i) = {9 + i, 5 + i, -(9 + (i + 1) % 4), -(1 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor

Transfinite Curve{1:8} = around / 4 + 1;
Transfinite Curve{9:12} = outward + 1 Using Progression growth;
Transfinite Surface{1:4};
Recombine Surface{1:4};

Physical Curve("cylinder") = {1:4};
Physical Curve("farfield") = {5:8};
Physical Surface("gas") = {1:4};
