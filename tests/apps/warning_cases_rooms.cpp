#include "tests/apps/warning_cases.hpp"

namespace dsfs::test {

std::vector<WarningCase> room_warning_cases() {
  using enum WarningCode;
  const std::string ring = "layout ring:4,radius=1";
  const std::string columns = ring + " --room 6x5x3,0.5 --source column --length ";
  // By Eyring's formula, these surfaces give a T60 of 0.161 * 90 / (-126 ln 0.8) = 0.52 s.
  const std::string absorbing =
      ring + " --surface walls=0.2 --surface floor=0.2 --surface ceiling=0.2 --room 6x5x3,";
  const std::string tower =  // It is 4 m long and wide, and 5 m high.
      "v 0 0 0\nv 4 0 0\nv 4 4 0\nv 0 4 0\nv 0 0 5\nv 4 0 5\nv 4 4 5\nv 0 4 5\n"
      "f 4 3 2 1\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";
  const std::string in_tower = ring + " --room a.obj --room-seat 2,2,1.2 --t60 0.5";
  const std::string raked = "map ring:4,radius=3 --grid 3 --room 8x8x5,0.5 --rake 10";
  const std::string deep_floor =
      "map ring:4,radius=2 --grid 3 --room plan:-3,-3;3,-3;3,3;-3,3 --floor -3 --room-height 7 --t60 0.5";
  const std::string l_shape = " --room plan:-2,-2;4,-2;4,1;1,1;1,4;-2,4 --room-height 3 --t60 0.5";
  const std::string reverberant = ring + " --critical-distance 2 --source ";
  return {
      {.code = column_outside,
       .provokes = columns + "2.6",
       .words = "cannot be built",
       .twin = columns + "2.2"},
      {.code = walls_even,
       .provokes = ring + " --room 10x10x6,1",
       .words = "floor=audience",
       .twin = ring + " --room 10x10x6,1 --surface floor=audience"},
      {.code = t60_differs,
       .provokes = absorbing + "0.3",
       .words = "given 0.30 s",
       .twin = absorbing + "0.5"},
      {.code = room_on_side,
       .files = {{"a.obj", tower}},
       .provokes = in_tower,
       .words = "--room-up y",
       .twin = in_tower + " --room-up z"},
      {.code = floor_flat, .provokes = raked + " --raise -1", .words = "bury channel 3", .twin = raked},
      {.code = floor_raised, .provokes = deep_floor + " --rake 0.01", .words = "floor", .twin = deep_floor},
      {.code = loudspeaker_hidden,
       .files = {{"a.csv", "x,y\n-1,-1\n3,0\n0,3\n"}},
       .provokes = "layout a.csv --center 3,-1,0" + l_shape,
       .words = "channel 3",
       .twin = "layout a.csv" + l_shape},
      {.code = room_approximate,
       .provokes = reverberant + "line",
       .words = "approximation",
       .twin = reverberant + "point"},
      {.code = room_size_ignored,
       .provokes = reverberant + "plane",
       .words = "plane waves",
       .twin = reverberant + "line"},
  };
}

}  // namespace dsfs::test
