#pragma once

#include "libdsfs/io/netcdf_file.hpp"

namespace dsfs::detail {

/// Data.IR as libmysofa reads it. Nothing where it may be wrong, and where it is damaged, which netCDF-C then
/// explains.
std::optional<std::vector<float>> read_through_libmysofa(const NetcdfFile& file,
                                                         const NetcdfFile::Variable& responses);

/// What players that use libmysofa make of a file.
struct PlayerSupport {
  enum Outcome { correct, refused, wrong };
  Outcome outcome = correct;
  std::string cause;
};

/// Compares libmysofa's responses and positions with those of netCDF-C. Throws InputError.
PlayerSupport check_with_libmysofa(const std::filesystem::path& path);

}  // namespace dsfs::detail
