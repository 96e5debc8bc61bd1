// The mesh of the irregular dam breaks: gmsh -2 -format msh22 -bin channel.geo
size = 59;
Point(1) = {0, 0, 0, size};
Point(2) = {2500, 0, 0, size};
Point(3) = {5000, 0, 0, size};
Point(4) = {5000, 1000, 0, size};
Point(5) = {2500, 1000, 0, size};
Point(6) = {0, 1000, 0, size};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Line(7) = {2, 5};  // The dam.
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};
Curve{7} In Surface{1};
Physical Surface("channel") = {1};
Mesh.Algorithm = 5;  // Delaunay.
Mesh.Smoothing = 0;
