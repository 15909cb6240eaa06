// The section of the gas round a 70° blunt cone with a base of 50 mm, in millimetres, with the nose
// at the origin. The shape is that of Allègre, Bisch and Lengrand (1997), without its sting.
// Mesh it with: gmsh -2 cone.geo

DefineConstant[
  fine = 0.9,  // the size of the cells along the front of the cone
  first = 0.03 // the thickness of the first layer on the wall
];
nose = 12.5; corner = 1.25; radius = 25; // radii
half = 70 * Pi / 180;

// The centre of the corner, where the flank has reached its full radius.
y = radius - corner;
x = nose + (y * Cos(half) - (nose - corner)) / Sin(half);
Point(1) = {0, 0, 0, fine};
Point(2) = {nose * (1 - Sin(half)), nose * Cos(half), 0, fine};
Point(3) = {x - corner * Sin(half), y + corner * Cos(half), 0, fine / 3};
Point(4) = {x + corner, y, 0, fine / 3};
Point(5) = {x + corner, 0, 0, 3 * fine};
Point(6) = {nose, 0, 0}; Point(7) = {x, y, 0};
Point(8) = {70, 0, 0, 6 * fine}; Point(9) = {70, 85, 0, 10 * fine};
Point(10) = {0, 70, 0, 7 * fine}; Point(11) = {-35, 0, 0, 3 * fine}; Point(12) = {-30, 35, 0, 4 * fine};

Circle(1) = {1, 6, 2}; Line(2) = {2, 3}; Circle(3) = {3, 7, 4}; Line(4) = {4, 5};
Line(5) = {5, 8}; Line(6) = {8, 9}; Spline(7) = {9, 10, 12, 11}; Line(8) = {11, 1};
Curve Loop(1) = {1:8};
Plane Surface(1) = {1};

Field[1] = BoundaryLayer;
Field[1].CurvesList = {1:4};
Field[1].PointsList = {1, 5};
Field[1].Size = first;
Field[1].Ratio = 1.25;
Field[1].Thickness = 3.5;
Field[1].Quads = 1;
BoundaryLayer Field = 1;

Physical Curve("cone") = {1:4};
Physical Curve("farfield") = {7};
Physical Curve("exit") = {6};
Physical Curve("axis") = {5, 8};
Physical Surface("gas") = {1};
