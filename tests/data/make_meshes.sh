#!/bin/sh
# Writes the test meshes again. They were made with Gmsh 4.8.
set -eu
cd "$(dirname "$0")"

channel() {
    name=$1
    shift
    gmsh -v 2 -2 channel.geo -o "$name.msh" "$@"
}

channel channel -format msh41
channel channel_binary -format msh41 -bin
channel channel_22 -format msh22
channel channel_22_binary -format msh22 -bin
channel channel_save_all -format msh41 -save_all
channel channel_parametric -format msh41 -save_parametric
channel channel_parametric_22 -format msh22 -save_parametric
channel channel_partitioned -format msh41 -part 3 -part_ghosts
channel channel_partitioned_22 -format msh22 -part 3
channel channel_order2 -format msh41 -order 2
channel channel_order3_22 -format msh22 -order 3
channel channel_large_tags -format msh41 -string 'Mesh.FirstNodeTag = 2000000000;'
channel channel_raised -format msh41 -setnumber z 2.5
channel bad_only_lines -format msh41 -setnumber with_gas 0
channel bad_no_groups_22 -format msh22 -save_all
channel bad_format_40 -format msh40
gmsh -v 2 -3 cube.geo -format msh41 -o bad_bare_cube.msh
gmsh -v 2 -3 solids.geo -format msh41 -o solids.msh
gmsh -v 2 -3 solids.geo -format msh22 -bin -order 2 -o solids_order2_22_binary.msh
gmsh -v 2 -2 wedge.geo -format msh41 -o wedge.msh

tube() {
    name=$1
    shift
    gmsh -v 2 -1 tube.geo -o "$name.msh" "$@"
}

tube tube -format msh41
tube tube_binary -format msh41 -bin
tube tube_22 -format msh22
tube tube_order2_22_binary -format msh22 -bin -order 2
tube bad_tube_along_y -format msh41 -setnumber along_y 1
