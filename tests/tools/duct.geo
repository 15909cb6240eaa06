// A duct from x = 0 to 2. Its floor is at y = 0.5, and its roof falls from y = 1.5 to 1.1. In 3-D it
// runs from z = 0 to 0.5. The roof's name is one that a spreadsheet would take for a formula.
// With split = 1, the half of the roof beyond x = 1 is a boundary of its own.
DefineConstant[ dimension = 2, split = 0 ];

For i In {0:2}
  Point(1 + i) = {i, 0.5, 0}; Point(4 + i) = {i, 1.5 - 0.2 * i, 0};
  Line(1 + i) = {1 + i, 4 + i};
EndFor
For i In {0:1}
  Line(4 + i) = {1 + i, 2 + i}; Line(6 + i) = {4 + i, 5 + i};
  Curve Loop(1 + i) = {4 + i, 2 + i, -(6 + i), -(1 + i)};
  Plane Surface(1 + i) = {1 + i};
EndFor
Transfinite Curve{:} = 5;
Transfinite Surface{1, 2};
Recombine Surface{1};

If (dimension == 2)
  Physical Curve("inlet") = {1};
  Physical Curve("outlet") = {3};
  Physical Curve("floor") = {4, 5};
  Physical Curve("=roof, chauffé") = {6:7 - split};
  If (split)
    Physical Curve("rear") = {7};
  EndIf
  Physical Surface("gas") = {1, 2};
Else
  // Each list is the top, the volume, and the sides in the order of the curve loop.
  a[] = Extrude {0, 0, 0.5} { Surface{1}; Layers{2}; Recombine; };
  b[] = Extrude {0, 0, 0.5} { Surface{2}; Layers{2}; Recombine; };
  Physical Surface("inlet") = {a[5]};
  Physical Surface("outlet") = {b[3]};
  Physical Surface("floor") = {a[2], b[2]};
  If (split)
    Physical Surface("=roof, chauffé") = {a[4]};
    Physical Surface("rear") = {b[4]};
  Else
    Physical Surface("=roof, chauffé") = {a[4], b[4]};
  EndIf
  Physical Surface("sides") = {1, 2, a[0], b[0]};
  Physical Volume("gas") = {a[1], b[1]};
EndIf
