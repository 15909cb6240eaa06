// A 2 by 1 channel with the oddities of real meshes. The left half is quadrilaterals, and the
// right half is clockwise triangles. A solid block beside it is in no group.
DefineConstant[ z = 0, with_gas = 1 ];

Point(1) = {0, 0, z}; Point(2) = {1, 0, z}; Point(3) = {2, 0, z};
Point(4) = {2, 1, z}; Point(5) = {1, 1, z}; Point(6) = {0, 1, z};
Point(7) = {3, 0.5, z};
Point(8) = {5, 5, z};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5}; Line(8) = {3, 7}; Line(9) = {7, 4};
Curve Loop(1) = {1, 7, 5, 6};     Plane Surface(1) = {1};
Curve Loop(2) = {7, -4, -3, -2};  Plane Surface(2) = {2};
Curve Loop(3) = {8, 9, -3};       Plane Surface(3) = {3};
Transfinite Curve{:} = 3;
Transfinite Surface{1, 2};
Recombine Surface{1};

Physical Point("stray", 1) = {8};
Physical Curve("inlet", 1) = {6};
Physical Curve("outlet", 2) = {-3};
Physical Curve("paroi chauffée, bas", 3) = {1, 2};
Physical Curve(7) = {4, 5};
Physical Curve("middle", 9) = {7};
If (with_gas)
  Physical Surface("gas", 1) = {1, 2};
  Physical Surface("wake", 7) = {2};
EndIf
