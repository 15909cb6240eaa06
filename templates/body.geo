// A body in a stream along +x, with layers of thin quadrilaterals on its wall and triangles beyond.
// The body is an ellipse about the origin. To use your own, replace its points and curves below.
//
//   augks init body.geo > body.ron    writes a case that meshes this file

DefineConstant[
  length = 1,     // the size of the body along x
  height = 0.5,   // the size of the body along y
  half = 0,       // 1 meshes only y >= 0, for an axisymmetric body or with a mirror plane

  // The other lengths are in body lengths. The distances suit a supersonic stream up to Kn 0.1.
  // A subsonic or more rarefied one needs more: double them, and compare the loads.
  ahead = 2.5,    // from the centre to the far field
  behind = 4,
  aside = 3.5,

  fine = 0.025,   // the size of the cells along the wall
  spread = 0.12,  // how much they grow for each unit of distance from it
  first = 0.003,  // the thickness of the first layer: `augks check` gives it in mean free paths
  growth = 1.2    // the ratio of each layer's thickness to that of the one inside it
];
scale = Max(length, height);

// The body, anticlockwise from its tail. An arc of an ellipse also names a point on its long axis.
Point(1) = {0, 0, 0};
Point(2) = {length / 2, 0, 0}; Point(3) = {0, height / 2, 0}; Point(4) = {-length / 2, 0, 0};
long = length >= height ? 2 : 3;
Ellipse(1) = {2, 1, long, 3}; Ellipse(2) = {3, 1, long, 4};

// The far field, also anticlockwise.
Point(12) = {behind * scale, 0, 0}; Point(13) = {0, aside * scale, 0}; Point(14) = {-ahead * scale, 0, 0};
back = behind >= aside ? 12 : 13; front = ahead >= aside ? 14 : 13;
Ellipse(11) = {12, 1, back, 13}; Ellipse(12) = {13, 1, front, 14};

If (half)
  wall[] = {1, 2}; far[] = {11, 12};
  Line(21) = {14, 4}; Line(22) = {2, 12};
  Curve Loop(1) = {far[], 21, -2, -1, 22};
  Plane Surface(1) = {1};
  Physical Curve("axis") = {21, 22};
Else
  Point(5) = {0, -height / 2, 0}; Point(15) = {0, -aside * scale, 0};
  Ellipse(3) = {4, 1, long, 5}; Ellipse(4) = {5, 1, long, 2};
  Ellipse(13) = {14, 1, front, 15}; Ellipse(14) = {15, 1, back, 12};
  wall[] = {1:4}; far[] = {11:14};
  Curve Loop(1) = {far[]}; Curve Loop(2) = {wall[]};
  Plane Surface(1) = {1, 2};
EndIf

// The size of the cells follows their distance from the wall, and its curvature.
Field[1] = Distance;
Field[1].CurvesList = {wall[]};
Field[1].NumPointsPerCurve = 200;
Field[2] = MathEval;
Field[2].F = Sprintf("%g + %g * F1", fine * scale, spread);
Background Field = 2;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromCurvature = 40;
Mesh.LcIntegrationPrecision = 1e-3; // the default is very slow with sizes from curvature

// The layers end where they are about as thick as they are long.
Field[3] = BoundaryLayer;
Field[3].CurvesList = {wall[]};
If (half)
  Field[3].PointsList = {2, 4};
EndIf
Field[3].Size = first * scale;
Field[3].Ratio = growth;
Field[3].Thickness = 0.8 * fine * scale / (growth - 1);
Field[3].Quads = 1;
BoundaryLayer Field = 3;

// These are the names that the case gives conditions to.
Physical Curve("body") = {wall[]};
Physical Curve("farfield") = {far[]};
Physical Surface("gas") = {1};
