// The upper half of a plane converging-diverging nozzle, and the start of its plume, in millimetres.
// The throat is at x = 0. Mesh it with: gmsh -2 nozzle.geo

DefineConstant[
  across = 24,  // cells from the axis to the wall
  growth = 1.16 // the ratio of one cell's height to that of the next towards the wall
];
chamber = 2; throat = 0.5; exit = 2; // half heights
bend = 1;                            // the radius of the wall at the throat
narrowing = Pi / 6; widening = Pi / 12;
plume = 5;                           // how far the mesh reaches beyond the lip

// Along the wall: the inlet, the chamber's end, the two ends of the bend, and the lip.
y[] = {chamber, chamber, throat + bend * (1 - Cos(narrowing)), throat + bend * (1 - Cos(widening)), exit};
x[] = {0, 0, -bend * Sin(narrowing), bend * Sin(widening), 0};
x[1] = x[2] - (chamber - y[2]) / Tan(narrowing);
x[0] = x[1] - 2;
x[4] = x[3] + (exit - y[3]) / Tan(widening);
along[] = {8, 18, 14, 36}; stretch[] = {1, 0.92, 1, 1.04};

Point(20) = {0, throat + bend, 0};
For i In {0:4}
  Point(1 + i) = {x[i], 0, 0}; Point(11 + i) = {x[i], y[i], 0};
  Line(1 + i) = {11 + i, 1 + i};
EndFor
Transfinite Curve{1:5} = across + 1 Using Progression growth;
For i In {0:3}
  Line(11 + i) = {1 + i, 2 + i};
  If (i == 2)
    Circle(23) = {13, 20, 14};
  Else
    Line(21 + i) = {11 + i, 12 + i};
  EndIf
  Transfinite Curve{11 + i, 21 + i} = along[i] + 1 Using Progression stretch[i];
  Curve Loop(1 + i) = {1 + i, 11 + i, -(2 + i), -(21 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor
Transfinite Surface{1:4};
Recombine Surface{1:4};

// The plume is in triangles.
Point(31) = {x[4] + plume, 0, 0}; Point(32) = {x[4] + plume, exit + plume / 2, 0};
Point(33) = {x[4], exit + plume / 2, 0};
MeshSize{5} = 0.3; MeshSize{15} = 0.04; MeshSize{31:33} = 0.5;
Line(31) = {5, 31}; Line(32) = {31, 32}; Line(33) = {32, 33}; Line(34) = {33, 15};
Curve Loop(5) = {5, 31:34};
Plane Surface(5) = {5};

Physical Curve("inlet") = {1};
Physical Curve("wall") = {21:24};
Physical Curve("axis") = {11:14, 31};
Physical Curve("space") = {32:34};
Physical Surface("gas") = {1:5};
