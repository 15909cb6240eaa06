// The section of the gas round a sphere of radius 1, in a stream along +x.
// Mesh it with: gmsh -2 sphere-axisymmetric.geo

DefineConstant[
  around = 48,  // cells from the nose to the tail, an even number
  outward = 40, // cells from the wall to the far field
  growth = 1.09 // the ratio of one cell's thickness to that of the one inside it
];
front = 3.2; back = 6; side = 5; // distances to the far field

Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0};    Point(3) = {0, 1, 0};    Point(4) = {-1, 0, 0};
Point(5) = {back, 0, 0}; Point(6) = {0, side, 0}; Point(7) = {-front, 0, 0};
Circle(1) = {2, 1, 3};      Circle(2) = {3, 1, 4};
Ellipse(3) = {5, 1, 5, 6};  Ellipse(4) = {6, 1, 6, 7};
Line(5) = {2, 5}; Line(6) = {3, 6}; Line(7) = {4, 7};
Curve Loop(1) = {5, 3, -6, -1}; Plane Surface(1) = {1};
Curve Loop(2) = {6, 4, -7, -2}; Plane Surface(2) = {2};

Transfinite Curve{1:4} = around / 2 + 1;
Transfinite Curve{5:7} = outward + 1 Using Progression growth;
Transfinite Surface{1, 2};
Recombine Surface{1, 2};

Physical Curve("sphere") = {1, 2};
Physical Curve("farfield") = {3, 4};
Physical Curve("axis") = {5, 7};
Physical Surface("gas") = {1, 2};
