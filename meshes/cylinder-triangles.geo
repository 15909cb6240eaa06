// A cylinder of radius 1 in a stream along +x: triangles, with a layer of quadrilaterals at the wall.
// Mesh it with: gmsh -2 cylinder-triangles.geo

DefineConstant[
  size = 0.055, // of the cells along the wall and in the shock layer
  first = 0.002 // the thickness of the cells on the wall
];
radius = 6; shift = 2; // the far field is a circle, centred downstream

Point(1) = {0, 0, 0};     Point(2) = {1, 0, 0};              Point(3) = {0, 1, 0};
Point(4) = {-1, 0, 0};    Point(5) = {0, -1, 0};
Point(6) = {shift, 0, 0}; Point(7) = {shift + radius, 0, 0}; Point(8) = {shift, radius, 0};
Point(9) = {shift - radius, 0, 0};                           Point(10) = {shift, -radius, 0};
For i In {0:3}
  Circle(1 + i) = {2 + i, 1, 2 + (i + 1) % 4};
  Circle(5 + i) = {7 + i, 6, 7 + (i + 1) % 4};
EndFor
Curve Loop(1) = {5:8};
Curve Loop(2) = {1:4};
Plane Surface(1) = {1, 2};

// Fine out to the bow shock, and coarser away from the nose.
Field[1] = MathEval;
Field[1].F = Sprintf("%g * (1 + 2.6 * Max(0, Sqrt((x + 0.3)^2 + y^2) - 1.35))", size);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;

Field[2] = BoundaryLayer;
Field[2].CurvesList = {1:4};
Field[2].Size = first;
Field[2].Ratio = 1.25;
Field[2].Thickness = 3 * size;
Field[2].Quads = 1;
BoundaryLayer Field = 2;

Physical Curve("cylinder") = {1:4};
Physical Curve("farfield") = {5:8};
Physical Surface("gas") = {1};
