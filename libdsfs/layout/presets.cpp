#include "libdsfs/layout/presets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "libdsfs/embedded.hpp"
#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"
#include "libdsfs/layout/bs2051.hpp"
#include "libdsfs/limits.hpp"
#include "libdsfs/math/sampling.hpp"
#include "libdsfs/math/vector.hpp"

namespace dsfs::detail {
namespace {

constexpr double default_radius_m = 5;

const std::map<std::string, std::vector<std::string>>& keys_by_shape() {
  static const std::map<std::string, std::vector<std::string>> keys{
      {"ring", {"radius", "offset"}},       {"sphere", {"radius", "offset"}},
      {"hemisphere", {"radius", "offset"}}, {"itu", {"radius", "offset"}},
      {"tdesign", {"radius", "offset"}},    {"rect", {"size"}},
      {"ellipse", {"axes", "p", "offset"}}, {"ellipsoid", {"axes", "p", "offset"}}};
  return keys;
}

const std::map<std::string, std::string>& systems_by_alias() {
  static const std::map<std::string, std::string> systems{
      {"2.0", "0+2+0"},   {"stereo", "0+2+0"}, {"5.1", "0+5+0"},   {"5.1.2", "2+5+0"},
      {"5.1.4", "4+5+0"}, {"7.1", "0+7+0"},    {"7.1.4", "4+7+0"}, {"22.2", "9+10+3"},
      {"quad", "quad"},   {"5.0", "5.0"},      {"7.1.2", "7.1.2"}, {"9.1.6", "9.1.6"}};
  return systems;
}

/// "shape:argument,key=value,..."
class Preset {
 public:
  explicit Preset(const std::string& text) : what_("layout " + quote(text)) {
    const auto parts = split(text, ',');
    const std::size_t colon = parts[0].find(':');
    shape = parts[0].substr(0, colon);
    argument = colon == std::string::npos ? "" : parts[0].substr(colon + 1);
    if (systems_by_alias().contains(parts[0])) argument = std::exchange(shape, "itu");
    if (shape == "itu" && systems_by_alias().contains(argument)) argument = systems_by_alias().at(argument);
    if (!keys_by_shape().contains(shape) || argument.empty()) {
      throw InputError(what_ + ": write it like ring:12,radius=5 or itu:4+7+0 or 7.1.4,radius=3");
    }
    std::for_each(parts.begin() + 1, parts.end(), [&](const std::string& part) { add_key(part); });
  }

  [[nodiscard]] const std::string& what() const { return what_; }
  [[nodiscard]] int count() const {
    return read_integer(argument, what_ + ", number of loudspeakers", {1, limits::loudspeakers});
  }

  [[nodiscard]] double number(const std::string& key, double absent, Range range) const {
    return values_.contains(key) ? read_number(values_.at(key), what_ + ", key " + key, range) : absent;
  }

  [[nodiscard]] std::vector<double> lengths(const std::string& key, int dimensions, double absent) const {
    std::vector<double> defaults(dimensions, absent);
    if (!values_.contains(key)) return defaults;
    return read_numbers(values_.at(key), 'x', {1.0 * dimensions, 1.0 * dimensions}, what_ + ", key " + key,
                        dimensions == 2 ? "6x4" : "6x4x3", limits::size_m);
  }

  std::string shape;
  std::string argument;

 private:
  void add_key(const std::string& part) {
    const std::size_t equals = part.find('=');
    const std::string key(trim(part.substr(0, equals)));
    const auto& keys = keys_by_shape().at(shape);
    if (std::find(keys.begin(), keys.end(), key) == keys.end()) {
      throw InputError(fmt::format("{}: unknown key {}; {} takes {}", what_, quote(key), shape, join(keys)));
    }
    if (equals == std::string::npos)
      throw InputError(fmt::format("{}: the key {} needs a value", what_, quote(key)));
    if (!values_.emplace(key, part.substr(equals + 1)).second) {
      throw InputError(fmt::format("{}: the key {} is given twice", what_, quote(key)));
    }
  }

  std::string what_;
  std::map<std::string, std::string> values_;
};

/// The paper's eq. (50): R = (sum |u_i / a_i|^p)^(-1/p), with the largest term taken out so that a large p
/// cannot underflow.
double superellipsoid_radius(Vec3 u, const std::vector<double>& axes, double p) {
  const std::array terms{std::abs(u.x) / axes[0], std::abs(u.y) / axes[1],
                         axes.size() > 2 ? std::abs(u.z) / axes[2] : 0};
  const double largest = *std::max_element(terms.begin(), terms.end());
  double sum = 0;
  for (const double term : terms) sum += std::pow(term / largest, p);
  return std::pow(sum, -1 / p) / largest;
}

/// Equal steps along the walls, from the middle of the front wall to the left.
Layout rectangle(int count, double depth, double width) {
  const double x = depth / 2;
  const double y = width / 2;
  const std::array<Vec3, 6> path{{{x, 0}, {x, y}, {-x, y}, {-x, -y}, {x, -y}, {x, 0}}};
  std::vector<Vec3> positions(count);
  for (int i = 0; i < count; ++i) {
    double along = 2 * (depth + width) * i / count;
    std::size_t leg = 0;
    for (; leg < 4 && along > norm(path[leg + 1] - path[leg]); ++leg)
      along -= norm(path[leg + 1] - path[leg]);
    positions[i] = path[leg] + along * direction_of(path[leg + 1] - path[leg]);
  }
  return layout_from_positions(positions);
}

/// Designs of odd degree are stored; an even one takes the next.
Layout t_design(const Preset& preset) {
  const int degree = read_integer(preset.argument, preset.what() + ", degree", {1, 21});
  const std::string file = fmt::format("data/tdesigns/{}.csv", degree | 1);
  std::vector<Vec3> directions;
  for (const std::string& line : split(trim(embedded_data(file)), '\n')) {
    if (line.starts_with('x')) continue;
    const auto point = read_numbers(line, ',', {3, 3}, file, "X,Y,Z", {-1, 1});
    directions.push_back(direction_of({point[0], point[1], point[2]}));
  }
  return layout_from_positions(directions);
}

Layout unit_layout(const Preset& preset) {
  if (preset.shape == "tdesign") return t_design(preset);
  if (preset.shape == "itu") return bs2051_layout(preset.argument, preset.what());
  if (preset.shape == "ring" || preset.shape == "ellipse")
    return layout_from_positions(ring_directions(preset.count()));
  return layout_from_positions(fibonacci_directions(preset.count(), preset.shape == "hemisphere" ? 0 : -1));
}

}  // namespace

bool is_preset(const std::string& text) {
  const std::string head = text.substr(0, text.find_first_of(":,"));
  return keys_by_shape().contains(head) || systems_by_alias().contains(head);
}

std::string preset_names() {
  std::vector<std::string> names;
  for (const auto& entry : keys_by_shape()) names.push_back(entry.first + ":");
  for (const auto& entry : systems_by_alias()) names.push_back(entry.first);
  return join(names);
}

Layout make_preset(const std::string& text) {
  const Preset preset(text);
  if (preset.shape == "rect") {
    const auto size = preset.lengths("size", 2, 2 * default_radius_m);
    return rectangle(preset.count(), size[0], size[1]);
  }
  const double radius_m = preset.number("radius", default_radius_m, limits::size_m);
  const double offset_deg = preset.number("offset", 0, {-360, 360});
  const double p = preset.number("p", 2, {1, 1000});
  const auto axes = preset.lengths("axes", preset.shape == "ellipse" ? 2 : 3, radius_m);
  Layout layout = unit_layout(preset);
  for (Loudspeaker& loudspeaker : layout.loudspeakers) {
    const Vec3 u = turned(loudspeaker.position_m, offset_deg);
    loudspeaker.position_m =
        (preset.shape.starts_with("ellips") ? superellipsoid_radius(u, axes, p) : radius_m) * u;
  }
  return layout;
}

Layout layout_from_positions(const std::vector<Vec3>& positions_m) {
  Layout layout;
  for (const Vec3& position : positions_m) {
    layout.loudspeakers.push_back({position, static_cast<int>(layout.loudspeakers.size()) + 1});
  }
  return layout;
}

}  // namespace dsfs::detail
