// Three unit cubes in a row: hexahedra, prisms, and tetrahedra with pyramids on the prisms.
For i In {0:3}
  Point(1 + i) = {i, 0, 0, 1}; Point(5 + i) = {i, 1, 0, 1};
  Line(1 + i) = {1 + i, 5 + i};
EndFor
For i In {0:2}
  Line(5 + i) = {1 + i, 2 + i}; Line(8 + i) = {5 + i, 6 + i};
  Curve Loop(1 + i) = {5 + i, 2 + i, -(8 + i), -(1 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor
Transfinite Curve{1:10} = 2;
Transfinite Surface{1:3};
Recombine Surface{1};
Extrude {0, 0, 1} { Surface{1, 2}; Layers{1}; Recombine; }
Extrude {0, 0, 1} { Surface{3}; }
Physical Volume("gas") = {1:3};
Physical Surface("skin") = CombinedBoundary{ Volume{1:3}; };
