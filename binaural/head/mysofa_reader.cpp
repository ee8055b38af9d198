// Only mysofa_load's data are used. The library's other functions rescale them and are not thread-safe.
#include "binaural/head/mysofa_reader.hpp"

#include <fmt/format.h>
#include <mysofa.h>

#include <algorithm>
#include <cmath>
#include <memory>

namespace dsfs::detail {
namespace {

using Hrtf = std::unique_ptr<MYSOFA_HRTF, decltype(&mysofa_free)>;

Hrtf load_hrtf(const NetcdfFile& file, int& status) {
  Hrtf hrtf(mysofa_load_data(file.bytes().data(), file.bytes().size(), &status), mysofa_free);
  if (status != MYSOFA_OK) hrtf.reset();
  return hrtf;
}

std::span<const float> values_of(const MYSOFA_ARRAY& array) {
  return {array.values, array.values != nullptr ? array.elements : 0};
}

}  // namespace

std::optional<std::vector<float>> read_through_libmysofa(const NetcdfFile& file,
                                                         const NetcdfFile::Variable& responses) {
  if (!file.suits_libmysofa(responses)) return std::nullopt;
  int status = 0;
  const Hrtf hrtf = load_hrtf(file, status);
  const std::span<const float> samples = hrtf ? values_of(hrtf->DataIR) : std::span<const float>();
  // A response that is all zeros may be one that was never written.
  const auto has_sound = [&](std::size_t first) {
    const auto row = samples.subspan(first, responses.shape.back());
    return std::all_of(row.begin(), row.end(), [](float x) { return std::abs(x) < 1e30F; }) &&
           std::any_of(row.begin(), row.end(), [](float x) { return x != 0; });
  };
  if (static_cast<double>(samples.size()) != responses.elements) return std::nullopt;
  for (std::size_t first = 0; first < samples.size(); first += responses.shape.back()) {
    if (!has_sound(first)) return std::nullopt;
  }
  return std::vector(samples.begin(), samples.end());
}

PlayerSupport check_with_libmysofa(const std::filesystem::path& path) {
  const NetcdfFile file(path);
  int status = 0;
  const Hrtf hrtf = load_hrtf(file, status);
  if (!hrtf)
    return {PlayerSupport::refused, fmt::format("it cannot read how the file is stored (error {})", status)};
  if (status = mysofa_check(hrtf.get()); status != MYSOFA_OK)
    return {PlayerSupport::refused,
            fmt::format("it does not accept the file's convention or geometry (error {})", status)};
  for (const auto& [name, array] : {std::pair{"Data.IR", &hrtf->DataIR},
                                    {"SourcePosition", &hrtf->SourcePosition},
                                    {"Data.SamplingRate", &hrtf->DataSamplingRate},
                                    {"Data.Delay", &hrtf->DataDelay}}) {
    const auto variable = file.find(name);
    const std::vector<float> stored = variable ? file.read_floats(*variable) : std::vector<float>{};
    if (!std::equal(stored.begin(), stored.end(), values_of(*array).begin(), values_of(*array).end()))
      return {PlayerSupport::wrong, fmt::format("it reports no error, but its {} is not the file's", name)};
  }
  return {};
}

}  // namespace dsfs::detail
