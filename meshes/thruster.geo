// The section of a conical nozzle and the start of its plume, in millimetres: that of the plane
// nozzle, with its half heights as radii. Mesh it with: gmsh -2 thruster.geo

across = 20; growth = 1.15;
Include "nozzle.geo";
