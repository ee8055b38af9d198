#pragma once

#include "binaural/head/responses.hpp"
#include "libdsfs/io/netcdf_file.hpp"

namespace dsfs::detail {

/// Each emitter of each measurement as the head sees it, from its position, the source's and the listener's
/// pose. Rows count the emitters fastest.
std::vector<ResponseSet::Measurement> read_sofa_geometry(const NetcdfFile& file, std::size_t count,
                                                         std::size_t emitters, Warnings& warnings);

/// A variable with `width` values for all measurements, or for each of `count`. Gives `width` for each.
std::vector<double> read_per_measurement(const NetcdfFile& file, const NetcdfFile::Variable& variable,
                                         std::size_t count, std::size_t width);

}  // namespace dsfs::detail
