#pragma once

#include <filesystem>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "libdsfs/io/input_file.hpp"

namespace dsfs::detail {

/// A netCDF file, opened from memory so that its path is never taken for a URL. The library is not
/// thread-safe, so only one is open at a time. Every fault is an InputError that names the file.
class NetcdfFile {
 public:
  struct Variable {
    std::string name;
    int id = 0;
    std::vector<std::size_t> shape;
    std::vector<std::string> dimensions;
    double elements = 1;  ///< As a double, since a damaged shape can overflow any integer.
  };

  explicit NetcdfFile(const std::filesystem::path& path);
  NetcdfFile(const NetcdfFile&) = delete;
  NetcdfFile& operator=(const NetcdfFile&) = delete;
  ~NetcdfFile();

  [[nodiscard]] const std::string& name() const { return name_; }

  [[nodiscard]] std::optional<Variable> find(const std::string& name) const;
  [[nodiscard]] Variable require(const std::string& name) const;

  /// A text attribute of the variable or, without one, of the file. Empty if there is none.
  [[nodiscard]] std::string attribute(const std::string& name, const Variable* variable = nullptr) const;

  /// All values, which must be finite and written. Memory grows only with what has passed that check.
  [[nodiscard]] std::vector<double> read_doubles(const Variable& variable) const;
  [[nodiscard]] std::vector<float> read_floats(const Variable& variable) const;

  [[nodiscard]] std::span<const char> bytes() const { return bytes_; }
  /// Whether libmysofa is known to read this variable's storage right. It returns noise for some that it does
  /// not.
  [[nodiscard]] bool suits_libmysofa(const Variable& variable) const;

 private:
  template <class Value>
  std::vector<Value> read(const Variable& variable) const;
  [[nodiscard]] std::vector<std::size_t> chunk_shape(const Variable& variable) const;
  void check(int status, const std::string& action) const;

  std::unique_lock<std::mutex> lock_;
  std::string name_;
  InputFile file_;
  std::span<char> bytes_;  ///< The mapping of `file_`, to which the library may write.
  int id_ = -1;
};

}  // namespace dsfs::detail
