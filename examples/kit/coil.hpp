// A hunting horn in a closed room: a coiled tube that ends in a straight bell. Lengths are in
// metres.
#pragma once

#include "mesh.hpp"

namespace kit::horn {

// The air, in linear tetrahedra of this size round the horn, and in larger ones elsewhere. It runs
// gmsh, in the current folder.
Mesh mesh(double cell_size);

bool is_in_mouthpiece(Point at);  // on the disc that closes the tube's narrow end
bool is_in_bore(Point at);

std::size_t room_modes_below(double wave_number);  // with no horn in it

// The wave number of a note, from 1, by Webster's equation for plane waves along the bore.
double webster_note(int note);

}  // namespace kit::horn
