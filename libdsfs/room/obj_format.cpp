#include "libdsfs/room/obj_format.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "libdsfs/io/numbers.hpp"
#include "libdsfs/io/text.hpp"

namespace dsfs::detail {
namespace {

std::string_view take_obj_word(std::string_view& line) {
  line = trim(line);
  const std::string_view word = line.substr(0, line.find_first_of(" \t"));
  line.remove_prefix(word.size());
  return word;
}

class ObjReader {
 public:
  explicit ObjReader(std::string file) : file_(std::move(file)) {}

  void read_line(std::string_view line, std::size_t number) {
    line_ = number;
    const std::string_view key = take_obj_word(line);
    if (key == "v") read_vertex(line);
    if (key == "f") read_face(line.substr(0, line.find('#')));
    if (key == "usemtl") material_ = name_in(line);
    if (key == "o") object_ = name_in(line);
    if (key == "g") group_ = name_in(line);
    if (key == "surf") fail("this is a free-form surface; export the model as a mesh of polygons");
  }

  Faces finish() {
    if (faces_.triangles.empty())
      throw InputError(
          file_ + ": this is no OBJ model with faces, since no line starts with 'f' and encloses an area");
    std::array<std::set<std::string>, 3> distinct;
    for (const auto& [names, surface] : surfaces_) {
      for (std::size_t k = 0; k < names.size(); ++k) distinct.at(k).insert(names.at(k));
    }
    std::size_t leading = 0;
    while (leading < distinct.size() && distinct.at(leading).size() == 1) ++leading;
    faces_.names.resize(surfaces_.size());
    for (const auto& [names, surface] : surfaces_) {
      for (std::size_t k = 0; k < names.size(); ++k) {
        if (const std::string& name = names.at((leading + k) % names.size()); !name.empty())
          faces_.names[surface].push_back(name);
      }
    }
    return std::move(faces_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(place(file_, line_) + ": " + cause);
  }

  [[nodiscard]] std::string name_in(std::string_view rest) const {
    if (rest.size() > limits::name_bytes)
      fail(fmt::format("this name is over the limit of {} bytes", limits::name_bytes));
    return printable(trim(rest));
  }

  void read_vertex(std::string_view rest) {
    if (vertices_.size() >= limits::model_vertices)
      fail(fmt::format("over the limit of {} vertices", limits::model_vertices));
    Vec3& vertex = vertices_.emplace_back();
    for (const auto axis : vec3_axes) {
      const std::string_view word = take_obj_word(rest);
      const auto value = parse_number(word);
      if (!value || std::abs(*value) > 1e10)
        fail("a vertex needs three numbers with decimal points, and has " + quote(word));
      vertex.*axis = *value;
    }
  }

  void read_face(std::string_view rest) {
    std::vector<Vec3> corners;
    const auto count = static_cast<double>(vertices_.size());
    for (std::string_view word; !(word = take_obj_word(rest)).empty();) {
      const double index = parse_number(word.substr(0, word.find('/'))).value_or(0);
      if (index == 0 || std::abs(index) > count || index != std::floor(index))
        fail(fmt::format("{} is none of the {} vertices above this line", quote(word), vertices_.size()));
      corners.push_back(vertices_[static_cast<std::size_t>(index > 0 ? index - 1 : count + index)]);
      if (corners.size() > limits::plan_corners)
        fail(fmt::format("this face is over the limit of {} corners", limits::plan_corners));
    }
    if (corners.size() < 3) fail("a face needs three or more corners");
    // Cutting a face into triangles takes about the square of its corners.
    work_ += corners.size() * corners.size();
    if (work_ > 40 * limits::model_triangles ||
        faces_.triangles.size() + corners.size() - 2 > limits::model_triangles)
      fail(fmt::format("over the limit of {} triangles; leave out small details", limits::model_triangles));
    const int surface =
        surfaces_.try_emplace({material_, object_, group_}, static_cast<int>(surfaces_.size())).first->second;
    if (surfaces_.size() > limits::model_surfaces)
      fail(fmt::format("over the limit of {} named surfaces", limits::model_surfaces));
    faces_.add(corners, surface);
  }

  std::string file_;
  std::size_t line_ = 0;
  std::size_t work_ = 0;
  std::vector<Vec3> vertices_;
  std::string material_;
  std::string object_;
  std::string group_;
  std::map<std::array<std::string, 3>, int> surfaces_;
  Faces faces_;
};

}  // namespace

Faces parse_obj(std::string_view bytes, const std::string& file) {
  Warnings of_encoding;  // It can only touch names, which errors list.
  const std::string decoded = decode_text(bytes, file, of_encoding);
  std::string_view text = decoded;
  ObjReader reader(file);
  std::string joined;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = trim(take_line(text));
    const bool continues = line.ends_with('\\') && !line.starts_with('#') && !text.empty();
    joined.append(line.substr(0, line.size() - (continues ? 1 : 0))).append(" ");
    if (continues) continue;
    reader.read_line(joined, number);
    joined.clear();
  }
  return reader.finish();
}

}  // namespace dsfs::detail
