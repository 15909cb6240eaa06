// A NACA 0012 aerofoil of chord 1 with a sharp trailing edge, in triangles.
// Mesh it with: gmsh -2 aerofoil.geo

DefineConstant[ size = 0.01 ]; // of the cells at the nose
steps = 40;                     // points that define each side
radius = 3; shift = 1.7;        // the far field is a circle, centred downstream

// From the trailing edge, over the top and back underneath.
For i In {0:2 * steps - 1}
  x = (1 + Cos(Pi * i / steps)) / 2;
  y = 0.6 * (0.2969 * Sqrt(x) - 0.126 * x - 0.3516 * x^2 + 0.2843 * x^3 - 0.1036 * x^4);
  Point(1 + i) = {x, i < steps ? y : -y, 0};
EndFor
Spline(1) = {1:steps + 1};
Spline(2) = {steps + 1:2 * steps, 1};

Point(101) = {shift, 0, 0}; Point(102) = {shift + radius, 0, 0}; Point(103) = {shift - radius, 0, 0};
Circle(3) = {102, 101, 103}; Circle(4) = {103, 101, 102};
Curve Loop(1) = {3, 4};
Curve Loop(2) = {1, 2};
Plane Surface(1) = {1, 2};

// The cells grow along the chord, and faster with the distance from it.
Field[1] = MathEval;
Field[1].F = Sprintf("%g * (1 + 1.5 * Abs(x) + 14 * Max(0, Sqrt(Max(0, Abs(x - 0.5) - 0.5)^2 + y^2) - 0.04))", size);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;

Physical Curve("aerofoil") = {1, 2};
Physical Curve("farfield") = {3, 4};
Physical Surface("gas") = {1};
