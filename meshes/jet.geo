// A closed box, 2.2 by 1, split in the middle by a wall with a short diverging nozzle in it.
// The triangles below the centre line mirror those above. Mesh it with: gmsh -2 jet.geo

DefineConstant[ size = 0.048 ]; // of the cells at the nozzle. They are twice as large at the ends

width = 2.2; height = 1;
throat = 0.13; mouth = 0.33; length = 0.14;
start = (width - length) / 2; end = start + length;

Point(1) = {0, 0, 0, 2 * size}; Point(2) = {start, 0, 0, size}; Point(3) = {width, 0, 0, 2 * size};
Line(1) = {1, 2}; Line(2) = {2, 3};

For half In {1:2}
  up = 3 - 2 * half; n = 10 * half;
  Point(n)     = {0, up * height / 2, 0, 2 * size};
  Point(n + 1) = {start, up * height / 2, 0, 2 * size};
  Point(n + 2) = {start, up * throat / 2, 0, size};
  Point(n + 3) = {end, up * mouth / 2, 0, size};
  Point(n + 4) = {end, up * height / 2, 0, 2 * size};
  Point(n + 5) = {width, up * height / 2, 0, 2 * size};
  Line(n) = {1, n};
  For i In {1:5}
    Line(n + i) = {n + i - 1, n + i};
  EndFor
  Line(n + 6) = {n + 5, 3};
  Line(n + 7) = {2, n + 2};
  Curve Loop(n) = {1, n + 7, -(n + 2), -(n + 1), -n};
  Curve Loop(n + 1) = {2, -(n + 6), -(n + 5), -(n + 4), -(n + 3), -(n + 7)};
  Plane Surface(n) = {n};
  Plane Surface(n + 1) = {n + 1};
EndFor
Periodic Surface{20, 21} = {10, 11} Affine{1, 0, 0, 0,  0, -1, 0, 0,  0, 0, 1, 0,  0, 0, 0, 1};

Physical Curve("walls") = {10:16, 20:26};
Physical Surface("left") = {10, 20};
Physical Surface("right") = {11, 21};
